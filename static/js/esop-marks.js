"use strict";

// The marks grid moves like a spreadsheet: Enter and the up and down arrows change row, and a range can be pasted.
const markRows = [...document.querySelectorAll(".esop-marks tbody tr")].map((row) => [
  ...row.querySelectorAll("input[type=text]"),
]);

markRows.forEach((cells, row) =>
  cells.forEach((cell, column) => {
    cell.addEventListener("focus", () => cell.select());
    cell.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1, Enter: event.shiftKey ? -1 : 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      markRows[row + step]?.[column].focus();
    });
    cell.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
      if (!/[\t\n]/.test(text)) return;
      event.preventDefault();
      text.split(/\r?\n/).forEach((line, down) =>
        line.split("\t").forEach((value, across) => {
          const target = markRows[row + down]?.[column + across];
          if (target) target.value = value.trim();
        }),
      );
    });
  }),
);
