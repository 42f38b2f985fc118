"""The dock's widgets, and how a verdict looks in them."""

from __future__ import annotations

from html import escape

from PySide import QtCore, QtGui

from .verdict import Tone, Verdict

_FOLDER_DEFAULT = "The folder's default"


class Panel:
    def __init__(self) -> None:
        # FreeCAD's PySide has the widgets in QtGui, on every version of Qt.
        self.folder = QtGui.QLineEdit(placeholderText="The folder that the agent watches")
        self.browse = QtGui.QToolButton(text="…", toolTip="Choose the folder")
        self.machine = QtGui.QComboBox(editable=True, toolTip="A built-in machine, or the path of a machine file")
        self.machine.lineEdit().setPlaceholderText(_FOLDER_DEFAULT)
        self.on_save = QtGui.QCheckBox("Send again on each save")
        self.send = QtGui.QPushButton("Send selection", toolTip="Plan the selected sweep, pipe, sketch or wire")
        self.parts = QtGui.QComboBox(visible=False, toolTip="Whose verdict to show")
        self.headline = QtGui.QLabel(wordWrap=True, textFormat=QtCore.Qt.PlainText)
        self.details = QtGui.QTextBrowser(openLinks=False)
        for box in (self.machine, self.parts):
            # Otherwise a long path would widen the dock.
            box.setSizeAdjustPolicy(QtGui.QComboBox.AdjustToMinimumContentsLengthWithIcon)

        folder_row = QtGui.QHBoxLayout()
        folder_row.addWidget(self.folder)
        folder_row.addWidget(self.browse)
        form = QtGui.QFormLayout()
        form.addRow("Folder", folder_row)
        form.addRow("Machine", self.machine)
        content = QtGui.QWidget(minimumWidth=280)
        column = QtGui.QVBoxLayout(content)
        column.addLayout(form)
        for widget in (self.on_save, self.send, self.parts, self.headline, self.details):
            column.addWidget(widget)
        self.dock = QtGui.QDockWidget("bendplan", objectName="bendplan")
        self.dock.setWidget(content)

    def offer_machines(self, names: list[str]) -> None:
        """Keeps the choice, even if this agent does not list it."""
        chosen = self.machine.currentText()
        self.machine.clear()
        self.machine.addItems(["", *names])
        self.machine.setCurrentText(chosen)

    def list_parts(self, verdicts: dict[str, Verdict], shown: str | None) -> None:
        self.parts.clear()
        for name, verdict in verdicts.items():
            swatch = QtGui.QPixmap(12, 12)
            swatch.fill(QtGui.QColor(verdict.tone.value))
            self.parts.addItem(QtGui.QIcon(swatch), name)
        self.parts.setCurrentIndex(self.parts.findText(shown or ""))
        self.parts.setVisible(bool(verdicts))

    def show(self, verdict: Verdict) -> None:
        self.headline.setText(verdict.headline)
        self.headline.setStyleSheet(f"background: {verdict.tone.value}; color: white; font-weight: bold; padding: 8px")
        self.details.setHtml(_html(verdict))


def _html(verdict: Verdict) -> str:
    parts = [f'<p><b style="color: {Tone.BAD.value}">Error:</b> {escape(text)}</p>' for text in verdict.errors]
    parts.extend(f'<p><b style="color: {Tone.GOOD.value}">Try:</b> {escape(text)}</p>' for text in verdict.remedies)
    if verdict.command:
        parts.append(f"<p>Start it in a terminal, and send again:</p><p><code>{escape(verdict.command)}</code></p>")
    if verdict.facts:
        rows = (f"<tr><td><nobr><b>{escape(name)}</b></nobr></td><td>{escape(value)}</td></tr>" for name, value in verdict.facts)
        parts.append(f'<table cellspacing="0" cellpadding="3" style="margin-top: {8 if parts else 0}px">{"".join(rows)}</table>')
    parts.extend(f'<p><b style="color: {Tone.UNSURE.value}">Warning:</b> {escape(text)}</p>' for text in verdict.warnings)
    if verdict.note:
        parts.append(f"<p><i>{escape(verdict.note)}</i></p>")
    return "".join(parts)
