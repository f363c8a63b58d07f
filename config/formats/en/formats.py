"""The English screens keep the Vietnamese formats, so that a figure reads one way only."""

from config.formats.vi.formats import *  # noqa: F403
