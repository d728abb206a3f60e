"""The list of machines, points and measurements, with the current channel's details under it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QHelpEvent, QIcon
from PySide6.QtWidgets import QToolTip, QTreeWidgetItem, QWidget

from vibgui.gui.model.rows import Node, TreeRow, explanation, rows_of
from vibgui.gui.model.session import Session
from vibgui.gui.model.standing import Summary, deciding
from vibgui.gui.panels.details import Details
from vibgui.gui.panels.tree import Tree
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import button, dot, no_dot
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.redrawing import Soon
from vibgui.gui.widgets.shortening import TELLING, telling_words
from vibgui.gui.widgets.texts import tip


def _dot_of(summary: Summary | None) -> QIcon:
    if summary is None:
        return no_dot()
    return dot(theme.condition_colour(summary.condition), summary.worst is not None, half=not summary.complete)


class RecordingsPanel(QWidget):
    menu_asked = Signal(object)  # where on the screen
    empty_chosen = Signal(str)  # the name of a machine or point without measurements; "" once another row is current

    def __init__(self, session: Session, new_machine: Callable[[], None], move: Callable[[], None]) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._shown = Node()  # the channel that the current row stands for
        self._rows: list[TreeRow] = []
        self.empty_place: tuple[str, str] | None = None  # the selected machine and point, if nothing is there yet
        self.tree = Tree()
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._offer_menu)
        self.tree.currentItemChanged.connect(self._choose)
        self.tree.viewport().installEventFilter(self)
        self.details = Details(session)
        self.new_machine = button("New Machine…", new_machine, "A machine keeps its own references and settings.")
        self.move_to = button("Move To…", move, "Put the selected recordings at a machine's point. Dragging does too.")
        self.setLayout(column(row(self.new_machine, self.move_to, spacing=4), (self.tree, 1), self.details, margin=6))
        self.setMinimumWidth(15 * self.fontMetrics().height())
        soon, document = Soon(self, self._fill).ask, self._document
        for signal in (document.entries_changed, document.selection_changed, document.parameters_changed):
            signal.connect(soon)
        self.move_to.setEnabled(False)

    @property
    def selected(self) -> list[Node]:
        """The selected rows; without any, the current recording."""
        entry = self._document.entry
        return self.tree.selected or ([Node(entry=entry)] if entry else [])

    def show_node(self, node: Node) -> None:
        self._fill()
        if node in self.tree.items_of:
            self.tree.setCurrentItem(self.tree.items_of[node])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A tooltip is worded only when it is wanted."""
        if isinstance(event, QHelpEvent) and (node := self.tree.node_of(self.tree.itemAt(event.pos()))):
            QToolTip.showText(event.globalPos(), tip(explanation(self._document, node)), self.tree)
            return True
        return False

    def _fill(self) -> None:
        document, tree, rows = self._document, self.tree, list(rows_of(self._document))
        self.move_to.setEnabled(bool(document.entries))
        tree.blockSignals(True)
        if rows != self._rows:
            self._rows = rows
            tree.plant([(each.node, each.parent) for each in rows])
            self._describe(rows)
        shown = Node(entry=document.entry, channel=document.work.channel)
        item = tree.items_of.get(shown) or tree.items_of.get(Node(entry=document.entry))
        if item is not None and (shown != self._shown or tree.currentItem() is None):
            self._shown = shown
            tree.clearSelection()
            tree.setCurrentItem(item)
            item.setSelected(True)
            tree.scrollToItem(item)
        tree.blockSignals(False)
        self._tell_if_empty()

    def _tell_if_empty(self) -> None:
        node = self.tree.node_of(self.tree.currentItem())
        self.empty_place = node.place if node and node.entry is None and not node.entries(self._document) else None
        self.details.setVisible(self.empty_place is None)
        self.empty_chosen.emit(" · ".join(filter(None, self.empty_place or ())))

    def _describe(self, rows: list[TreeRow]) -> None:
        siblings: dict[Node | None, list[TreeRow]] = {}
        for each in rows:
            siblings.setdefault(each.parent, []).append(each)
        for group in siblings.values():
            for each, telling in zip(group, telling_words([each.text for each in group]), strict=True):
                item = self.tree.items_of[each.node]
                item.setText(0, each.text)
                item.setData(0, TELLING, telling)
                item.setText(1, each.side)
                item.setFirstColumnSpanned(not each.side)
                item.setIcon(0, _dot_of(each.summary))
                font = item.font(0)
                font.setBold(each.node.entry is None and not each.node.point)
                item.setFont(0, font)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        """A machine or a point shows the measurement that gives it its colour."""
        document, node = self._document, self.tree.node_of(item)
        if node is None:
            return
        entries = node.entries(document)
        entry = node.entry or next(iter([*deciding(document, entries), *entries]), None)
        if entry and (entry is not document.entry or node.channel not in (None, document.work.channel)):
            self._session.opener.select(entry, node.channel)
        self._shown = Node(entry=document.entry, channel=document.work.channel)
        self._tell_if_empty()

    def _offer_menu(self, position: QPoint) -> None:
        self.menu_asked.emit(self.tree.viewport().mapToGlobal(position))
