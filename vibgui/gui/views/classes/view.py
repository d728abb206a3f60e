"""The tab itself: the bar of commands, and when its two panes are drawn."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter

from vibgui.gui.model.mixer import Mixer
from vibgui.gui.model.player import Playable, Player
from vibgui.gui.model.session import Session
from vibgui.gui.plots.plot import Links
from vibgui.gui.views.classes.details import DetailsPane
from vibgui.gui.views.classes.lanes import LanesPane
from vibgui.gui.views.playing import PlayBar
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, Text, button
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import Soon, View
from vibgui.support.errors import without_flags
from vibgui.wording.classes import star_text

_SEPARATING = "Separating the classes…"
_NOT_SEPARATED = "Not separated: each lane is only a band of the recording. Press Analyse for classes that add up."


class ClassesView(View):
    export_asked = Signal()
    analysis_asked = Signal()

    def __init__(self, session: Session, links: Links, player: Player) -> None:
        super().__init__()
        document, jobs = session.document, session.jobs
        self._document, self._jobs, self._links = document, jobs, links
        self._live_class = self._sized_for = 0
        self._stage = (False, 0)  # whether an analysis ran, and how many classes it showed, at the last drawing
        self.mixer = mixer = Mixer(document, jobs, self)
        self.lanes, self.details = LanesPane(document, jobs, mixer), DetailsPane(document, jobs, mixer)
        links.profile.join(self.lanes.plot)

        self.play = PlayBar(player, self.lanes.plot, "Play Ticked", lambda: mixer.playable_of(mixer.ticked))
        theme.emphasise(self.play.button)
        self.but_knocks = button("All but Knocks", self._tick_all_but_knocks, "Tick every class but the knocks.")
        self.export = button("Export…", self.export_asked.emit, "Save the sum of the ticked classes as a WAV file.")
        self.analyse = button(
            "Analyse Ticked", self.analysis_asked.emit, "Open the sum of the ticked classes as a new recording."
        )
        self.sensor = Choice(help_text="The sensor at which the classes are drawn, played and exported.", narrow=True)
        self.sensor.setMinimumWidth(120)
        self.sensor.picked.connect(mixer.choose_sensor)
        self.notice, self.retry = Text(), button("Try Again", mixer.prepare)
        self.retry.clicked.connect(lambda: self.outdate(self._draw))
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(self.lanes)
        self._splitter.addWidget(self.details)
        bar = row(self.play, None, self.sensor, self.but_knocks, self.export, self.analyse)
        self._page = holder(column(bar, row((self.notice, 1), self.retry), (self._splitter, 1), spacing=2))
        self._page.hide()
        self._empty = Text(dim=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self._page, self._empty, margin=3))

        self.lanes.play_asked.connect(self._play_lane)
        self.lanes.class_asked.connect(self._choose)
        self.details.time_asked.connect(self._go_to)
        mixer.changed.connect(self._let_go)
        mixer.ticks_changed.connect(self.play.carry_on)
        self.follow(self._draw, mixer.changed, document.result_changed)
        self.follow(self._draw_choice, document.class_changed, document.restored)
        self.follow(self._draw_ticks, mixer.ticks_changed)
        document.live_changed.connect(Soon(self, lambda: self.outdate(self._draw_progress), 60).ask)

    def play_ticked(self) -> None:
        self.mixer.prepare(self.play.play)

    @property
    def _chosen(self) -> int:
        return min(self._live_class, self.lanes.count - 1) if self._document.live else self._document.class_index

    def _let_go(self) -> None:
        """Of waveforms that are no longer the current ones, even while hidden: they may be large."""
        if self.mixer.parts is None:
            self.play.stop()
            self.lanes.draw_waveforms()
            self.lanes.draw_sum()
            self.details.forget()

    def _draw(self) -> None:
        document, mixer, count = self._document, self.mixer, self.lanes.count
        self._stage = (document.analysing, count if document.live else 0)
        self._empty.setText("Working…" if document.analysing else "Press Analyse to split the recording into classes.")
        self._empty.setVisible(count == 0)
        self._page.setVisible(count > 0)
        if count == 0:
            return
        if not (document.live or mixer.failure):
            mixer.prepare()
        channels = document.result.channels if document.result else ()
        self.sensor.offer({name: name for name in channels})
        self.sensor.show_value(mixer.channel)
        self.sensor.setVisible(len(channels) > 1)
        self._draw_notice()
        if count != self._sized_for:
            self._sized_for = count
            self._share_height()
        self.lanes.draw_waveforms()
        self._draw_ticks()
        self._draw_choice()

    def _share_height(self) -> None:
        """The lanes get half, and more if they need it, as far as the details allow."""
        height = self.height()
        wanted = max(height // 2, self.lanes.wanted_height + 30)
        self._splitter.setSizes([wanted, max(1, height - wanted)])

    def _draw_notice(self) -> None:
        document, mixer, result = self._document, self.mixer, self._document.result
        failure = "" if mixer.busy or document.analysing else mixer.failure
        if document.live or result is None or self._jobs.busy("load"):
            text = ""
        elif document.separating:
            text = _SEPARATING
        else:
            notes = ("" if result.separated else _NOT_SEPARATED, star_text(result))
            text = without_flags(mixer.obstacle or failure) or " ".join(filter(None, notes))
        self.notice.say(text)
        self.retry.setVisible(bool(failure))

    def _draw_progress(self) -> None:
        live = self._document.live
        if self._stage != (self._document.analysing, self.lanes.count if live else 0):
            self._draw()
        elif live is not None:
            self.details.draw_live(live, self._chosen)

    def _draw_choice(self) -> None:
        self.lanes.draw_headers(self._chosen)
        if self._document.live is not None:
            self.details.draw_live(self._document.live, self._chosen)
        else:
            self.details.draw_result()

    def _draw_ticks(self) -> None:
        parts = None if self._document.live else self.mixer.parts
        for control in (self.play, self.export, self.analyse):
            control.setEnabled(parts is not None and bool(self.mixer.ticked))
        self.but_knocks.setVisible(parts is not None and any(each.kind == "knocks" for each in parts.result.classes))
        self.lanes.draw_headers(self._chosen)
        self.lanes.draw_sum()

    def _choose(self, index: int) -> None:
        if self._document.live is None:
            self._document.pick_class(index)
        else:
            self._live_class = index
            self._draw_choice()

    def _tick_all_but_knocks(self) -> None:
        classes = self._document.result.classes if self._document.result else ()
        self.mixer.tick(index for index, each in enumerate(classes) if each.kind != "knocks")

    def _play_lane(self, index: int | None) -> None:
        self.play.switch_to(self._whole_recording if index is None else partial(self.mixer.playable_of, (index,)))

    def _whole_recording(self) -> Playable | None:
        sensor = self.mixer.parts or self._document.loaded
        return Playable.of(sensor.recording) if sensor else None

    def _go_to(self, time_s: float) -> None:
        left_s, right_s = self.lanes.plot.view_box.viewRange()[0]
        half_s = min(right_s - left_s, 2.0) / 2
        self._links.profile.set_range(time_s - half_s, time_s + half_s)
