"""What each name may stand for at some line of a working. A student's own meaning goes before the solution's."""

from dataclasses import dataclass, replace

from tutor.checking.working.knowledge import Key, Knowledge
from tutor.checking.working.meanings import (
    Meaning,
    formula_meaning,
)
from tutor.checking.working.operations import Forward, Inverse, Known
from tutor.errors import UnsupportedError
from tutor.notation.tree import IMPULSE, STEP, Name, Negative, Node, Number, Product, Signal, Sum

Slot = tuple[str, tuple[str, ...]]
"""A name as it is used in a line, with the variables that it could be a signal of. A bare name has none."""


@dataclass(frozen=True)
class Option:
    key: Key
    meaning: Meaning


class Names:
    def __init__(self, known: Knowledge) -> None:
        self.known, self.index = known, known.index
        self.own: dict[Key, Meaning] = {}
        """Those that the student has defined, or has used as the solution does."""
        self.carried: dict[Key, Meaning] = {}
        """The student's rounded version of a name, from which later lines may have been worked out."""
        self.supposed: dict[str, Meaning] = {}
        """Values chosen for variables, as in "put z = 1"."""
        self._derived: dict[tuple[Key, Meaning], Meaning] = {}

    @property
    def own_values(self) -> frozenset[str]:
        return frozenset(name for name, variable in self.own if not variable)

    @property
    def values(self) -> frozenset[str]:
        named = {name for name, variable in (*self.known.meanings, *self.known.public) if not variable}
        return self.own_values | named | self.known.parameters

    @property
    def signals(self) -> frozenset[str]:
        """A sequence and its transform share a letter, so knowing one is knowing the other."""
        named = {name for name, variable in (*self.known.meanings, *self.known.public, *self.own) if variable}
        return frozenset(named | {name[0].swapcase() + name[1:] for name in named}) - self.known.variables - {"Z"}

    def slot(self, node: Name | Signal) -> Slot:
        if isinstance(node, Name):
            return node.name, ()
        argument = node.argument
        if isinstance(argument, Name) and argument.name in self.known.variables - {"K"} | {"w"}:
            return node.name, (argument.name,)
        if self.index in argument.names and _is_shift(argument, self.index):
            return node.name, (self.index,)
        if node.name[0].isupper():
            return node.name, ("z", "s", "w", self.index)
        if "t" in argument.names - self.known.parameters:
            return node.name, ("t",)
        is_whole = not argument.names and _is_shift(argument, self.index)
        return node.name, (self.index,) if is_whole else (self.index, "t")

    def options(self, slot: Slot) -> list[Option | None]:
        """None leaves it as it is: a variable, the step, or a letter that may stand for any number."""
        name, variables = slot
        if variables:
            found = [Option((name, v), meaning) for v in variables for meaning in self.meanings((name, v))]
            return [None, *found] if name in (STEP, IMPULSE) and not self.is_sure((name, self.index)) else [*found]
        key = (name, "")
        if name in self.known.variables:
            chosen = [self.supposed[name]] if name in self.supposed else []
            given = self.known.meanings.get(key, []) if name != "K" else []
            return [None, *(Option(key, meaning) for meaning in (*given, *chosen))]
        found = [Option(key, meaning) for meaning in self.meanings(key)]
        if key in self.own or key in self.known.public or name in self.known.parameters:
            return [*found] or [None]
        for variable in ("z", "s") if name[0].isupper() else (self.index,):
            found += [Option((name, variable), meaning) for meaning in self.meanings((name, variable))]
        return [*found, None]

    def meanings(self, key: Key) -> list[Meaning]:
        carried = [self.carried[key]] if key in self.carried else []
        public = self.known.meanings.get(key, [])[:1] if key in self.known.public and not self.known.system else []
        if key in self.own:
            return [self.own[key], *carried, *public]
        for source in self._sources(key):
            if source in self.own and not (key in self.known.meanings and self.is_the_solutions(source)):
                return [self._derive(key, source, self.own[source]), *carried, *public]
        direct = self.known.meanings.get(key, [])
        sources = [source for source in self._sources(key) if source in self.known.meanings]
        if not sources or (direct and (self.known.is_public(key) or sources[0][1] != "t")):
            return [*direct, *carried]
        source = sources[0]
        return [*(self._derive(key, source, meaning) for meaning in self.known.meanings[source]), *direct, *carried]

    def is_the_solutions(self, key: Key) -> bool:
        return self.own.get(key) in self.known.meanings.get(key, [])

    def is_sure(self, key: Key) -> bool:
        """Whether the student can mean nothing else by it."""
        is_own = key in self.own or any(source in self.own for source in self._sources(key))
        return (is_own or self.known.is_public(key)) and bool(self.meanings(key))

    def _sources(self, key: Key) -> list[Key]:
        """The signals from which this one follows."""
        name, variable = key
        lower, upper = name[0].lower() + name[1:], name[0].upper() + name[1:]
        in_time = [(lower, "t")] if ("T", "") in self.known.meanings or "T" in self.known.parameters else []
        if variable == "z" and name == upper:
            return [(lower, self.index), *in_time]
        if variable == self.index and name == lower:
            return in_time if self.known.is_two_sided else [*in_time, (upper, "z")]
        return []

    def _derive(self, key: Key, source: Key, meaning: Meaning) -> Meaning:
        if (key, meaning) not in self._derived:
            self._derived[key, meaning] = self._counterpart(key[1], source, meaning)
        return self._derived[key, meaning]

    def _counterpart(self, variable: str, source_key: Key, meaning: Meaning) -> Meaning:
        known, source = self.known, source_key[1]
        argument = Product((Name("T"), Name(self.index))) if source == "t" else Name(source)
        tree: Node = Known(meaning, argument)
        settled = max(map(abs, known.edges), default=0) + 1
        if variable == "z":
            tree = Forward(tree, self.index, settled, known.is_two_sided)
        elif source == "z":
            tree = Inverse(tree, self.index, settled, known.radius)
        at = formula_meaning(tree, variable).at
        return replace(meaning, at=at, formula=None, is_series=False, rests_on=meaning.rests_on | {source_key})

    def define(self, key: Key, meaning: Meaning) -> None:
        self.own[key] = meaning
        self.carried.pop(key, None)

    def written_out(self, node: Node) -> Node:
        """With a formula in place of every name that has a meaning. Raises UnsupportedError if one has no formula."""
        changed = node.map_children(self.written_out)
        if not isinstance(node, Name | Signal):
            return changed
        option = next(iter(self.options(self.slot(node))), None)
        if option is None and (isinstance(node, Name) or node.name in (STEP, IMPULSE)):
            return changed
        if option is None or option.meaning.formula is None:
            raise UnsupportedError(f"No formula is known for {node.name}.", node.position)
        formula = option.meaning.formula
        return formula.substitute({option.key[1]: changed.argument}) if isinstance(changed, Signal) else formula


def _is_shift(argument: Node, index: str) -> bool:
    """Whether it is made of the index and whole numbers by adding alone."""
    if isinstance(argument, Sum | Negative):
        return all(_is_shift(child, index) for child in argument.children)
    return argument == Name(index) or (isinstance(argument, Number) and argument.value.q == 1)
