"""The Fit tab's view of a network's own calibration: its drop zone, and its skill beside the shipped constants."""

from functools import partial

from dashboard.server.patches import Dropper
from dashboard.state.store import State
from dashboard.widgets.controls import button, card, fill, hint, html
from dashboard.widgets.markup import paragraphs, table
from dashboard.widgets.view import View
from seiscore.cautions import texts
from seiscore.errors import SeiscoreError
from seiscore.fields import to_texts
from seiscore.models.recommended.calibrated import calibration_notices, calibration_used
from seiscore.network_calibration import read_calibration, verdict
from seiscore.settings import Settings

_MOST_BYTES = 10**6


class CalibrationTab(View):
    """Takes the file that `seiscore calibrate` wrote, and says whether the forecast uses it."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._status, self._skill = html("", "notes", margin=(2, 4)), html("", "parameters")
        self._remover = button(
            "Back to the shipped constants", None, partial(state.change, calibration=None), align="start"
        )
        about = hint(
            "The recommended model can start from your own network's past sequences. Run “seiscore calibrate "
            "CATALOGUE --out FILE.json” on its catalogue, and drop that file here."
        )
        self.layout = fill(
            card(
                "Your network's calibration",
                about,
                Dropper(self._dropped, _MOST_BYTES),
                self._status,
                self._remover,
            ),
            card("Its skill in the later years", self._skill),
            across=True,
        )

    def _dropped(self, name: str, content: bytes) -> None:
        state = self.state
        try:
            calibration = read_calibration(content, name=name)
        except SeiscoreError as error:
            state.complain(error)
            return
        digest = to_texts(Settings(calibration=calibration))["calibration"]
        state.library.keeper.keep_content(state.browser, digest, calibration)
        state.message = ""
        state.change(calibration=calibration)

    def refresh(self) -> None:
        sequence = self.state.results.sequence
        calibration = sequence.settings.calibration
        self._remover.visible = calibration is not None
        if calibration is None:
            self._status.object = paragraphs(["The recommended model uses the shipped constants."])
            self._skill.object = paragraphs(
                ["A calibration's scores appear here, beside the shipped constants'."]
            )
            return
        used = ["The recommended model uses this calibration."] if calibration_used(sequence) else []
        self._status.object = (
            paragraphs(used)
            + paragraphs(texts(calibration_notices(sequence)), warning=True)
            + paragraphs([f"{label}: {text}" for label, text in calibration.facts().items()])
        )
        self._skill.object = table(*calibration.skill_table()) + paragraphs([verdict(calibration.report)])
