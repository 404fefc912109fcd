"""The report on a run, and the offline page that other results are shown in too."""

from emograph.report.run_report import write_report

__all__ = ["write_report"]
