"""Widgets whose values live in the address bar, under stable keys."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from dashboard import subscripts
from dashboard.address import RESERVED, address, settings
from dashboard.live.sliders import Slider, step_of
from dashboard.visitor import visitor
from dashboard.widgets import browser, display
from dashboard.widgets.changes import watched
from swarmcore.errors import InputError, brief, unknown
from swarmcore.kernels.parameters import Choice, Integer, Parameter, Switch, Value, as_text
from swarmcore.messages import message_of, named

Parsed = TypeVar("Parsed")
Fallback = TypeVar("Fallback")
LONGEST_TEXT = 50_000
_IN_WORDS = {"x0": "The start point", "integrality": "“Whole numbers”"}


class EndPage(Exception):
    """Ends a page early. `st.stop` would also drop any message that the browser had sent in the meantime."""


@dataclass
class _Memory:
    """A page's settings, kept while the visitor is elsewhere. A new `generation` replaces every widget.

    `amended` counts, by key, the changes that came from elsewhere than the field's widget, and so replaced it.
    `opening` is a fold to open, and `opened_for` the refusal that last opened one.
    """

    values: dict[str, Any] = field(default_factory=dict)
    published: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    generation: int = 0
    amended: Counter[str] = field(default_factory=Counter)
    touched: bool = False
    preset: dict[str, str] | None = None
    unfolded: set[str] = field(default_factory=set)
    opened_for: str = ""
    opening: str = ""


class Form:
    """Draw every field, then call `close`. `touched` says that a widget, not a link, caused this run."""

    def __init__(self, page: str) -> None:
        self.page = page
        self._memory: _Memory = st.session_state.setdefault(f"form {page}", _Memory())
        memory, link = self._memory, settings(st.query_params)
        self._live = visitor().live
        self._amendments = dict(self._live.amendments)
        memory.amended.update(self._amendments.keys())
        self.touched, self.confirmed = memory.touched or bool(self._amendments), memory.preset is not None
        arrived = bool(link) and link != memory.published and not self.touched
        self._link = dict(memory.preset) if memory.preset is not None else link if arrived else {}
        if arrived or self.confirmed:
            memory.values, memory.generation = {}, memory.generation + 1
        if arrived or self.touched:
            memory.ignored = []
        self._texts: dict[str, str] = {}
        self._slots: dict[str, Any] = {}
        self._drawing, self._fold = True, ""
        self._folds: dict[str, str] = {}
        self._refused: list[str] = []
        self._mistyped: list[InputError] = []
        self.errors: list[InputError] = []
        self._at_close: list[Callable[[Mapping[str, str]], None]] = []

    def _touch(self) -> None:
        self._memory.touched = True

    def preset(self, changes: Mapping[str, object]) -> None:
        """For a button's `on_click`: change settings, and count that as leave to run whatever they ask."""
        self._memory.preset = self._memory.published | {key: str(value) for key, value in changes.items()}
        self._touch()

    def amend(self, changes: Mapping[str, Value]) -> None:
        """For a callback: change some settings, as their own widgets would."""
        self._live.amendments |= {key: as_text(value) for key, value in changes.items()}

    def at_close(self, draw: Callable[[Mapping[str, str]], None]) -> None:
        """For what stands above the fields that it depends on. `draw` gets every field's text, as in the link."""
        self._at_close.append(draw)

    def peek(self, key: str) -> str:
        """The text that a later field with no scope will have, or "" if it will have its default."""
        kept = self._memory.values.get(f"{key} ", "")
        return self._amendments.get(key) or self._link.get(key) or (kept if isinstance(kept, str) else ",".join(kept))

    def passed_over(self, *keys: str) -> None:
        """These keys are sound in a link, though no field takes them just now."""
        for key in keys:
            self._link.pop(key, None)

    @contextlib.contextmanager
    def folded(self, label: str) -> Iterator[None]:
        """An expander whose fields are read but not drawn until it is first opened, which makes a change cheaper."""
        key = f"{self.page} {label}"
        if self._memory.opening == label:
            st.session_state[key], self._memory.opening = True, ""
        with st.expander(label, key=key, on_change=self._memory.unfolded.add, args=(label,)):
            self._drawing, self._fold = label in self._memory.unfolded, label
            yield
        self._drawing, self._fold = True, ""

    def _initial(self, key: str, scope: str, default: Any, parse: Callable[[str], Any]) -> Any:
        if key in self._amendments:
            try:
                return parse(self._amendments[key])
            except InputError as error:
                self._mistyped.append(error)
        elif key in self._link:
            text = self._link.pop(key)
            try:
                return parse(text)
            except InputError as error:
                self._memory.ignored.append(f"{key}={brief(text)} ({str(error).rstrip('.')})")
        return self._memory.values.get(f"{key} {scope}", default)

    def _widget(self, key: str, scope: str, kind: str) -> dict[str, Any]:
        version = f"{self._memory.generation}.{self._memory.amended[key]}"
        return {"key": f"{self.page} {version} {key} {scope} {kind}", "on_change": self._touch}

    def _keep(self, key: str, scope: str, value: Any, text: str | None) -> None:
        self._memory.values[f"{key} {scope}"] = value
        self._folds[key] = self._fold
        if self._drawing:
            self._slots[key] = st.empty()
        if text is not None:
            self._texts[key] = text

    def refuse(self, error: InputError, key: str) -> None:
        """Show the error beside that field."""
        subject, space, rest = str(error).partition(" ")
        if subject in _IN_WORDS:
            error = InputError(_IN_WORDS[subject] + space + rest, error.field)
        self.errors.append(error)
        self._refused.append(key)
        if key in self._slots:
            with self._slots[key].container():
                display.refusal(error)

    @contextlib.contextmanager
    def checking(self, prefix: str = "", fallback: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.refuse(error, prefix + error.field if prefix + error.field in self._folds else fallback)

    def choice(
        self,
        key: str,
        label: str,
        options: Mapping[str, str],
        default: str = "",
        style: str = "menu",
        scope: str = "",
        **more: Any,
    ) -> str:
        """`style` is menu, list, segments, tabs, quiz, which starts unanswered, or none, if the caller draws the field.

        `scope` separates fields that share a key, such as two algorithms' K.
        """
        keys, options = list(options), {key: subscripts.as_letters(title) for key, title in options.items()}
        default = default if default in options or style == "quiz" else keys[0]
        value = self._initial(key, scope, default, Choice(key, default, tuple(keys)).parse)
        value, widget = value if value in options else default, self._widget(key, scope, str(hash(tuple(keys))))
        if style == "none" or not self._drawing:
            chosen = value
        elif style == "menu":
            chosen = watched(st.selectbox, label, keys, keys.index(value), options.__getitem__, **widget, **more)
        elif style == "list":
            chosen = watched(
                st.radio, label, keys, keys.index(value), lambda key: display.plain(options[key]), **widget
            )
        else:
            more = {"tabs": {"label_visibility": "collapsed"}, "segments": {"width": "stretch"}}.get(style, {}) | more
            chosen = watched(
                st.segmented_control,
                label,
                keys,
                default=value or None,
                required=style != "quiz",
                wrap=style != "segments",
                format_func=options.__getitem__,
                **widget,
                **more,
            )
        self._keep(key, scope, chosen, chosen or None)
        return chosen or ""

    def several(
        self,
        key: str,
        label: str,
        options: Mapping[str, str],
        default: Sequence[str],
        drawn: bool = True,
        scope: str = "",
        optional: bool = False,
        **more: Any,
    ) -> list[str]:
        def parse(text: str) -> list[str]:
            for name in text.split(","):
                if name not in options:
                    raise unknown(key, name, options)
            return list(dict.fromkeys(text.split(",")))

        chosen: list[str] = self._initial(key, scope, list(default), parse)
        if drawn and self._drawing:
            widget = self._widget(key, scope, "several")
            chosen = watched(st.multiselect, label, list(options), chosen, options.__getitem__, **widget, **more)
        self._keep(key, scope, chosen, ",".join(chosen) if chosen or not optional else None)
        if not chosen and not optional:
            self.refuse(InputError(f"Choose at least one of the {label.lower()}."), key)
        return chosen

    def text(
        self,
        key: str,
        label: str,
        default: str,
        parse: Callable[[str], Parsed],
        fallback: Fallback,
        scope: str = "",
        **more: Any,
    ) -> Parsed | Fallback:
        """What `parse` makes of the text; if it refuses, the text stays to be mended and `fallback` stands in."""
        typed = self._initial(key, scope, default, lambda text: text[:LONGEST_TEXT])
        if self._drawing:
            typed = watched(st.text_input, label, typed, **self._widget(key, scope, "text"), **more) or ""
        self._keep(key, scope, typed, typed if typed or default else None)
        with self.checking(fallback=key):
            return parse(typed)
        return fallback

    def hidden(self, key: str, text: str | None = None) -> str:
        """A field with no widget. A `text` sets it; with None it keeps what the link gave it."""
        kept: str = self._initial(key, "", "", lambda given: given[:LONGEST_TEXT])
        kept = kept if text is None else text
        self._memory.values[f"{key} "] = kept
        if kept:
            self._texts[key] = kept
        return kept

    def value(self, spec: Parameter, label: str = "", key: str = "", scope: str = "", slider: bool = False) -> Any:
        """The widget for a parameter spec. A refused value gets its message, and the default stands in."""
        key, spec = key or spec.name, replace(spec, name=label or spec.caption)  # so that a message names the field
        label = display.plain(spec.name)
        if isinstance(spec, Choice):
            options = {option: spec.title_of(option) for option in spec.options}
            return self.choice(key, label, options, spec.default, scope=scope, help=display.plain(spec.help) or None)
        value: Value = self._initial(key, scope, spec.default, spec.parse)
        widget = self._widget(key, scope, "value")
        widget["help"] = display.plain(spec.help) or None
        if not self._drawing:
            pass
        elif isinstance(spec, Switch):
            value = watched(st.toggle, label, bool(value), **widget)
        elif slider:
            self._live.sliders[key] = Slider(key, spec, float(value))
            browser.mount(f"slider {key}", self._live.sliders[key].record)
        else:
            number, digits = (int(value), "%d") if isinstance(spec, Integer) else (float(value), "%g")
            value = watched(st.number_input, label, value=number, step=step_of(spec), format=digits, **widget)
        self._keep(key, scope, value, as_text(value))
        with self.checking(fallback=key):
            return spec.check(value)
        return spec.default

    def _unfold_refusal(self) -> None:
        """Once for each refusal, so that the fold can be shut again."""
        memory, refusal = self._memory, "".join(map(str, self.errors[:1]))
        is_new, memory.opened_for = refusal != memory.opened_for, refusal
        if refusal and is_new and (fold := self._folds.get(self._refused[0])):
            memory.unfolded.add(fold)
            memory.opening = fold
            st.rerun()

    def close(self) -> None:
        """Write the address bar, and report on the link. If a field was refused, the page ends here."""
        memory = self._memory
        for draw in self._at_close:
            draw(self._texts)
        if not self.confirmed:
            memory.ignored += [f"{brief(key)} (no such setting here)" for key in self._link]
        kept = {
            key: st.query_params[key]
            for key in RESERVED
            if key in st.query_params and (key == "present" or not self.touched)
        }
        address().write(self._texts | kept, at_once=self.touched)
        memory.published, memory.touched, memory.preset = self._texts, False, None
        self._live.amendments = {}
        self._unfold_refusal()
        with st.container(key="notices"):
            for error in self._mistyped:
                st.warning(display.plain(f"{named(message_of(error))} It stays as it was."))
            if memory.ignored:
                st.warning(display.plain(f"Ignored in this link: {'; '.join(memory.ignored[:8])}."))
            for error in self.errors[:1]:
                st.info(display.plain(f"One setting needs mending. {named(message_of(error)).splitlines()[0]}"))
        if self.errors:
            raise EndPage
