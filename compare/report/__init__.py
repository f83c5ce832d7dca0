"""The verification report: one self-contained HTML file, with its tables as Markdown and CSV, and VTU fields."""

from compare.report.blocks import Chapter as Chapter
from compare.report.chapters import chapter as chapter
from compare.report.document import write as write
from compare.report.outside import check_chapter as check_chapter
