"""The small window that shows a run which was started from Excel."""

import threading
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QIcon
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ftl_desktop.excel.actions import Action
from ftl_desktop.excel.run import Ending, Run, Step
from ftl_desktop.gui import theme
from ftl_desktop.intake.findings import Answer, Question
from ftl_desktop.model import Progress
from ftl_desktop.workbook.live import OpenWorkbook
from ftl_desktop.workbook.live_patience import BUSY_ADVICE

WIDTH = 440
BAR_STEPS = 1000
STEPS = {
    "reading": "Reading the workbook.",
    "working": "Starting the search. You can go on working in Excel.",
    "writing": "Writing the sheets. Please leave Excel alone for a moment.",
}


class _Relay(QObject):
    """Carries the run's news from its thread to the window's."""

    stepped = Signal(str)
    progressed = Signal(object)
    waiting = Signal(bool)
    asked = Signal(object)
    ended = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.answers = SimpleQueue[Answer | None]()

    def step(self, step: Step) -> None:
        self.stepped.emit(step)

    def progress(self, progress: Progress) -> None:
        self.progressed.emit(progress)

    def busy(self, busy: bool) -> None:
        self.waiting.emit(busy)

    def ask(self, question: Question) -> Answer | None:
        self.asked.emit(question)
        return self.answers.get()


def _label(role: str, text: str = "") -> QLabel:
    label = QLabel(text)
    label.setProperty("role", role)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def _button(text: str, role: str = "") -> QPushButton:
    button = QPushButton(text.replace("&", "&&"))
    button.setProperty("role", role)
    button.setAutoDefault(False)
    return button


def open_file(path: Path) -> bool:
    return QDesktopServices.openUrl(QUrl.fromLocalFile(path))


class NoticeWindow(QDialog):
    """A headline, some lines below it, and buttons."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setWindowTitle(title)
        self.setWindowFlags(Qt.WindowType.Window | Qt.WindowType.WindowStaysOnTopHint)
        self.headline, self.detail = _label("title"), _label("muted")
        self.open_button, self.close_button = _button("Open the file", "primary"), _button("Cancel")
        self.close_button.clicked.connect(self.reject)
        self.buttons = QHBoxLayout()
        self.buttons.addStretch()
        self.buttons.addWidget(self.open_button)
        self.buttons.addWidget(self.close_button)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(20, 18, 20, 16)
        self.column.setSpacing(12)
        self.column.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        for label in (self.headline, self.detail):
            label.setFixedWidth(WIDTH)
            self.column.addWidget(label)
        self.column.addLayout(self.buttons)
        self.open_button.hide()
        # The window may come up while the user is typing in Excel, and no key must press a button then.
        self.setFocus()

    def tell(self, ending: Ending) -> None:
        self.headline.setText(ending.headline)
        # Qt would not wrap a Windows path, but cut it off.
        self.detail.setText(ending.detail.replace("\\", "\\\N{ZERO WIDTH SPACE}"))
        self.close_button.setText("Close")
        if ending.file:
            self.open_button.clicked.connect(partial(self._open, ending.file))
            self.open_button.show()

    def _open(self, path: Path) -> None:
        if open_file(path):
            self.accept()


class RunWindow(NoticeWindow):
    """It closes by itself once the sheets are in the workbook. Closing it earlier cancels the run."""

    def __init__(self, action: Action, workbook: OpenWorkbook) -> None:
        super().__init__(f"FTL Desktop: {action.title}")
        self.headline.setText(workbook.name)
        self.ending: Ending | None = None
        self._step: Step = "reading"
        self._relay = _Relay()
        self.run = Run(action, workbook, self._relay)
        self.worker = threading.Thread(target=lambda: self._relay.ended.emit(self.run.perform()), name="run")

        self.bar = QProgressBar(textVisible=False)
        self.cost, self.gap, self.left = (_label("figure", "–") for _ in range(3))
        self.figures, self.choices = QWidget(), QWidget()
        grid = QGridLayout(self.figures)
        named = {"Cost so far": self.cost, "Proven within": self.gap, "Time left, at most": self.left}
        for column, (name, figure) in enumerate(named.items()):
            grid.addWidget(figure, 0, column)
            grid.addWidget(_label("note", name), 1, column)
            grid.setColumnStretch(column, 4 if figure is self.cost else 3)
        grid.setVerticalSpacing(0)
        self._choice_list = QVBoxLayout(self.choices)
        for inner in (grid, self._choice_list):
            inner.setContentsMargins(0, 0, 0, 0)
        self.warning = _label("warning", f"Excel is busy. {BUSY_ADVICE}")
        for position, widget in enumerate((self.bar, self.figures, self.choices, self.warning), start=2):
            self.column.insertWidget(position, widget)
        self.stop_button, self.file_button = _button("Stop and keep", "primary"), _button("Save as a file")
        for button in (self.stop_button, self.file_button):
            self.buttons.insertWidget(1, button)
        self.stop_button.clicked.connect(self._stop)
        self.file_button.clicked.connect(self.run.stop_waiting)
        self._relay.stepped.connect(self._show_step)
        self._relay.progressed.connect(self._show_progress)
        self._relay.waiting.connect(self._show_busy)
        self._relay.asked.connect(self._show_question)
        self._relay.ended.connect(self._end)
        self._show_step("reading")

    def _show_only(self, *shown: QWidget) -> None:
        parts = (self.bar, self.figures, self.choices, self.warning, self.stop_button, self.file_button)
        for part in parts:
            part.setVisible(part in shown)

    def _show_step(self, step: Step) -> None:
        self._step = step
        self.detail.setText(STEPS[step])
        self.bar.setRange(0, 0)
        self._show_only(self.bar)

    def _show_progress(self, progress: Progress) -> None:
        if progress.stage != "searching":
            self.detail.setText(progress.message)
            return
        if self.stop_button.isEnabled():
            self.detail.setText(f"Searching: {progress.message}. You can go on working in Excel.")
        self.bar.setRange(0, BAR_STEPS)
        self.bar.setValue(round(progress.fraction * BAR_STEPS))
        cost, bound, left = progress.cost, progress.lower_bound, progress.seconds_left
        self.cost.setText("–" if cost is None else f"{cost:,.0f}")
        self.gap.setText(f"{max(0.0, 1 - bound / cost):.2%}" if cost and bound is not None else "–")
        self.left.setText("–" if left is None else f"{left:.0f} s")
        self._show_only(self.bar, self.figures, self.stop_button)

    def _stop(self) -> None:
        self.run.stop_and_keep()
        self.stop_button.setEnabled(False)
        self.detail.setText("Stopping, and keeping the best plan.")

    def _show_busy(self, busy: bool) -> None:
        self.warning.setVisible(busy)
        self.file_button.setVisible(busy and self._step == "writing")

    def _show_question(self, question: Question) -> None:
        where = question.problem.where
        self.detail.setText(f"In {where}: " * bool(where) + question.problem.message)
        for old in self.choices.findChildren(QPushButton):
            old.hide()
            old.deleteLater()
        for answer in (*question.answers, None):
            button = _button(answer.label) if answer else _button("I don't know: list the problems", "link")
            button.clicked.connect(partial(self._answer, answer))
            self._choice_list.addWidget(button)
        self._show_only(self.choices)

    def _answer(self, answer: Answer | None) -> None:
        self._show_step("reading")
        self._relay.answers.put(answer)

    def _end(self, ending: Ending) -> None:
        self.ending = ending
        self._show_only()
        if ending.kind in ("done", "cancelled"):
            self.accept()
        else:
            self.tell(ending)

    def reject(self) -> None:
        self.run.cancel()
        self._relay.answers.put(None)
        super().reject()


def _application() -> QApplication:
    app = QApplication.instance() or QApplication(["ftl-desktop"])
    assert isinstance(app, QApplication)
    app.setWindowIcon(QIcon(str(theme.IMAGES / "app.svg")))
    theme.apply(app)
    return app


def show_run(action: Action, workbook: OpenWorkbook) -> Ending | None:
    """Returns when the window has closed and the run has ended; with None if it was cancelled first."""
    _application()
    window = RunWindow(action, workbook)
    window.worker.start()
    window.exec()
    window.worker.join()
    return window.ending


def show_ending(ending: Ending) -> None:
    """A file that is ready is opened. The window shows only if that fails, or there is more to say."""
    _application()
    if not (ending.kind == "done" and ending.file and open_file(ending.file)):
        window = NoticeWindow("FTL Desktop")
        window.tell(ending)
        window.exec()
