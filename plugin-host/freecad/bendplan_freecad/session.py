"""Joins the panel, the documents and the courier. All of it runs on the GUI's thread."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from . import centreline, folder, verdict
from .courier import Courier
from .markers import Markers
from .panel import Panel
from .verdict import Tone, Verdict

_PREFERENCES = "User parameter:BaseApp/Preferences/Mod/bendplan"

#: The key in a document's metadata that lists the objects sent from it.
_SENT_KEY = "bendplan-sent"

_POLL_MILLISECONDS = 30

_CHOOSE_FOLDER = Verdict(Tone.WAITING, "Choose the folder that the agent watches")
_SELECT = Verdict(Tone.WAITING, "Select a sweep, sketch or wire, and send it")

current: Session | None = None


def start() -> None:
    global current
    current = current or Session()


@dataclass
class _Sending:
    document: str
    verdict: Verdict = verdict.PLANNING


class Session:
    def __init__(self) -> None:
        self.panel = Panel()
        self.courier = Courier()
        self._markers = Markers()
        self._preferences = FreeCAD.ParamGet(_PREFERENCES)
        #: The latest for each part file. An answer to an earlier one changes an object that is no longer here.
        self._sendings: dict[str, _Sending] = {}
        self._shown: str | None = None
        self._folder = self._preferences.GetString("Folder")
        self._timer = QtCore.QTimer(interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._deliver)

        panel = self.panel
        panel.folder.setText(self._folder)
        panel.machine.setCurrentText(self._preferences.GetString("Machine"))
        panel.on_save.setChecked(self._preferences.GetBool("SendOnSave", True))
        panel.folder.editingFinished.connect(self._take_folder)
        panel.browse.clicked.connect(self._browse)
        panel.machine.currentTextChanged.connect(lambda name: self._preferences.SetString("Machine", name))
        panel.on_save.toggled.connect(lambda is_on: self._preferences.SetBool("SendOnSave", is_on))
        panel.send.clicked.connect(self._send_selection)
        panel.parts.activated.connect(lambda index: self._show(panel.parts.itemText(index)))
        FreeCADGui.getMainWindow().addDockWidget(QtCore.Qt.RightDockWidgetArea, panel.dock)
        FreeCAD.addDocumentObserver(self)
        self._greet()

    def slotFinishSaveDocument(self, document: Any, path: str) -> None:
        """Called by FreeCAD, also for a copy that is saved elsewhere."""
        if self._folder and self.panel.on_save.isChecked() and Path(path) == Path(document.FileName):
            for name in _sent_from(document):
                self._send(document, name)

    def slotDeletedDocument(self, document: Any) -> None:
        """Called by FreeCAD when a document closes."""
        self._sendings = {name: each for name, each in self._sendings.items() if each.document != document.Name}
        self._show(self._shown)

    def _browse(self) -> None:
        chosen = QtGui.QFileDialog.getExistingDirectory(self.panel.dock, "The folder that the agent watches", self._folder)
        if chosen:
            self.panel.folder.setText(chosen)
            self._take_folder()

    def _take_folder(self) -> None:
        typed = self.panel.folder.text().strip()
        chosen = os.path.abspath(os.path.expanduser(typed)) if typed else ""
        if chosen != self._folder:
            self._folder = chosen
            self._preferences.SetString("Folder", chosen)
            self._sendings = {}
            self._greet()

    def _greet(self) -> None:
        self._show(None)
        self._ask_for_machines()

    def _ask_for_machines(self) -> None:
        asked = self._folder

        def done(answer: list[str] | Verdict) -> None:
            if asked != self._folder:
                return
            if isinstance(answer, list):
                self.panel.offer_machines(answer)
            elif self._shown is None:
                self.panel.show(answer)

        if asked:
            self.courier.list_machines(asked, done)
            self._timer.start()

    def _send_selection(self) -> None:
        self._take_folder()
        selection = FreeCADGui.Selection.getSelection()
        if not self._folder or not selection:
            self._show(None)
        # The agent may have been started since the folder was chosen.
        if self.panel.machine.count() == 0 or not selection:
            self._ask_for_machines()
        for feature in selection if self._folder else []:
            self._send(feature.Document, feature.Name)

    def _send(self, document: Any, feature_name: str) -> None:
        name = folder.part_name(document.Label, feature_name, centreline.EXTENSION)
        path, sending = Path(self._folder, name), _Sending(document.Name)
        self._sendings[name] = sending

        def done(answer: Verdict) -> None:
            sending.verdict = answer
            # Of several parts, one that failed is the one to look at.
            is_news = answer.tone is not Tone.GOOD and self._sendings.get(name) is sending
            self._show(name if is_news else self._shown)

        feature = document.getObject(feature_name)
        try:
            if feature is None:
                _remember(document, _sent_from(document) - {feature_name})
                self.courier.withdraw(path, Verdict(Tone.WAITING, "Deleted, so its program is withdrawn"), done)
            else:
                wire = centreline.of(feature)
                self.courier.send(path, wire.iges, self._settings(wire), done)
                _remember(document, _sent_from(document) | {feature_name})
        except Exception as error:
            # Whatever the geometry kernel raised, the program of an earlier version must not stay.
            self.courier.withdraw(path, verdict.failure("Not sent", str(error)), done)
        self._timer.start()
        self._show(name)

    def _settings(self, wire: centreline.Centreline) -> dict[str, str | float]:
        settings = {"machine": self.panel.machine.currentText().strip(), "diameter": wire.diameter}
        return {key: value for key, value in settings.items() if value}

    def _deliver(self) -> None:
        self.courier.deliver()
        if not self.courier.outstanding:
            self._timer.stop()

    def _show(self, name: str | None) -> None:
        sending = self._sendings.get(name or "")
        self._shown = name if sending else None
        self.panel.list_parts({name: each.verdict for name, each in self._sendings.items()}, self._shown)
        if sending is None:
            self.panel.show(_SELECT if self._folder else _CHOOSE_FOLDER)
            self._markers.clear()
        else:
            self.panel.show(sending.verdict)
            self._markers.show(sending.document, sending.verdict.marks)


def _sent_from(document: Any) -> set[str]:
    return set(document.Meta.get(_SENT_KEY, "").split())


def _remember(document: Any, names: set[str]) -> None:
    if names != _sent_from(document):
        document.Meta = {**document.Meta, _SENT_KEY: " ".join(sorted(names))}
