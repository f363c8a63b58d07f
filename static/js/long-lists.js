"use strict";

// A long drop-down gets a box that narrows it. Accents and the order of the words do not matter.
{
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("đ", "d");

  const addSearch = (select) => {
    const options = [...select.options].map((option) => [option, folded(option.text)]);
    const box = Object.assign(document.createElement("input"), { type: "search", autocomplete: "off" });
    box.className = "form-control list-search";
    box.placeholder = box.ariaLabel = select.dataset.search;
    box.setAttribute("aria-controls", select.id);
    box.addEventListener("input", () => {
      const words = folded(box.value).split(/\s+/).filter(Boolean);
      const before = select.value;
      const found = options
        .filter(([option, text]) => !words.length || (option.value && words.every((word) => text.includes(word))))
        .map(([option]) => option);
      // Two people may share a name, so only a sole match is chosen for the user.
      const needsPrompt = words.length > 0 && found.length !== 1;
      const prompt = new Option(found.length ? `${select.dataset.matches}: ${found.length}` : select.dataset.noMatch, "");
      select.replaceChildren(...(needsPrompt ? [prompt] : []), ...found);
      select.selectedIndex = Math.max([...select.options].findIndex((option) => option.value === before), 0);
    });
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== "ArrowDown") return;
      event.preventDefault();
      select.focus();
    });
    select.before(box);
  };

  for (const select of document.querySelectorAll(".fields select[data-search]")) addSearch(select);
}
