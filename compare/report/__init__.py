"""The verification report: one self-contained HTML file, with its tables as Markdown and CSV, and VTU fields."""

from compare.report.blocks import Chapter
from compare.report.chapters import chapter
from compare.report.document import write
from compare.report.outside import check_chapter

__all__ = ["Chapter", "chapter", "check_chapter", "write"]
