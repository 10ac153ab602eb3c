"""A module's top-level definitions: a digest of each, and the names that it uses.

Digests are taken of syntax trees, so layout, comments and docstrings do not count. A statement
that may act on other names, such as a call, a loop or an unknown decorator, counts as an effect of
importing the module, and so for everything in it.
"""

import ast
import copy
import hashlib
import importlib.util
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

EFFECTS = "<effects>"
AS_TASK = "<task>"  # after a function's name: its body, whose arguments the build supplies
DECLARATIONS = {"step", "steps", "exhibit", "numbers", "scores"}
PURE_DECORATORS = DECLARATIONS | {
    *("cache", "lru_cache", "contextmanager", "dataclass", "partial"),
    *("jit", "intrinsic", "custom_vjp", "checkpoint"),
}
_Function = ast.FunctionDef | ast.AsyncFunctionDef
_Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
_Scope = dict[str, str | None]  # a local name, and its dotted origin if it was imported


@dataclass
class Summary:
    """Names are dotted in full, from the top of their package."""

    digests: dict[str, str] = field(default_factory=dict)
    uses: dict[str, list[str]] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)  # imported names
    imports: list[str] = field(default_factory=list)  # what is run when the module is imported
    functions: list[str] = field(default_factory=list)


def summarize(source: bytes, module: str, *, is_package: bool) -> Summary:
    return _Reader(module, is_package).read(ast.parse(source))


class _Reader:
    def __init__(self, module: str, is_package: bool) -> None:
        self.module = module
        self.is_package = is_package
        self.summary = Summary()

    def read(self, tree: ast.Module) -> Summary:
        statements = list(_flattened(_Stripped().visit(tree).body, []))
        for statement, conditions in statements:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                self._add_import(statement, conditions)
        for statement, conditions in statements:
            if isinstance(statement, _Function):
                self.summary.functions.append(statement.name)
                self._add(statement.name + AS_TASK, _as_task(statement))
            if not isinstance(statement, ast.Import | ast.ImportFrom):
                code = [*conditions, _without_declarations(statement)]
                for name in _bound(statement) + [EFFECTS] * self._acts(statement):
                    self._add(name, code)
        return self.summary

    def _add_import(self, statement: ast.Import | ast.ImportFrom, where: list[ast.expr]) -> None:
        if not any(ast.unparse(test).endswith("TYPE_CHECKING") for test in where):
            is_from = isinstance(statement, ast.ImportFrom)
            names = self._imported(statement).values() if is_from else statement.names
            self.summary.imports += [getattr(name, "name", name) for name in names]
        for name, origin in self._imported(statement).items():
            if name == "*":
                self.summary.uses.setdefault(EFFECTS, []).append(origin.removesuffix(".*"))
            elif self.summary.aliases.setdefault(name, origin) != origin:  # in another branch
                self.summary.uses.setdefault(EFFECTS, []).append(origin)

    def _imported(self, statement: ast.Import | ast.ImportFrom) -> dict[str, str]:
        if isinstance(statement, ast.Import):
            tops = {alias: alias.name.partition(".")[0] for alias in statement.names}
            return {a.asname or top: a.name if a.asname else top for a, top in tops.items()}
        package = self.module if self.is_package else self.module.rpartition(".")[0]
        written = "." * statement.level + (statement.module or "")
        origin = importlib.util.resolve_name(written, package)
        return {alias.asname or alias.name: f"{origin}.{alias.name}" for alias in statement.names}

    def _acts(self, statement: ast.stmt) -> bool:
        if self.is_package:
            return True
        if isinstance(statement, _Function | ast.ClassDef):
            # `@overload(f)` is numba's, and gives `f` a body.
            names = [_decorator_name(d) for d in statement.decorator_list if not _is_overload(d)]
            return not PURE_DECORATORS.issuperset(names)
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            return any(
                isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store)
                for node in ast.walk(statement)
            )
        return True

    def _add(self, name: str, code: Iterable[ast.AST]) -> None:
        nodes, summary = list(code), self.summary
        used = {dotted for node in nodes for dotted in self._used(node, {})}
        if name in summary.aliases:
            used.add(summary.aliases[name])
        summary.uses[name] = sorted(used.union(summary.uses.get(name, ())))
        text = f"{summary.digests.get(name)} {[ast.dump(node) for node in nodes]} {sorted(used)}"
        summary.digests[name] = hashlib.sha256(text.encode()).hexdigest()[:24]

    def _used(self, node: ast.AST, scope: _Scope) -> Iterator[str]:
        if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            for side in filter(None, [node.annotation, node.value]):  # not the name of a field
                yield from self._used(side, scope)
        elif isinstance(node, ast.Name | ast.Attribute) and (chain := _chain(node)):
            head, *rest = chain
            own = self.summary.aliases.get(head) if head not in self.summary.digests else None
            if origin := scope.get(head, own or f"{self.module}.{head}"):
                yield ".".join([origin, *rest])
        elif isinstance(node, _Function | ast.Lambda):
            outside = [*node.args.defaults, *node.args.kw_defaults]
            for side in filter(None, outside + getattr(node, "decorator_list", [])):
                yield from self._used(side, scope)
            body = node.body if isinstance(node.body, list) else [node.body]
            inner = scope | {a.arg: None for a in ast.walk(node.args) if isinstance(a, ast.arg)}
            inner |= self._locals(body)
            for part in body:
                yield from self._used(part, inner)
        else:
            if isinstance(node, _Comprehension):
                yield from self._used(node.generators[0].iter, scope)
                scope = scope | self._locals([part.target for part in node.generators])
            if isinstance(node, ast.Import | ast.ImportFrom) and not scope:
                yield from self._imported(node).values()  # within a class or a loop
            for child in ast.iter_child_nodes(node):
                yield from self._used(child, scope)

    def _locals(self, body: Iterable[ast.AST]) -> _Scope:
        nodes = [node for part in body for node in _in_scope(part)]
        names: _Scope = {name: None for node in nodes for name in _binds(node)}
        for node in nodes:
            if isinstance(node, ast.Import | ast.ImportFrom):
                names |= self._imported(node)
        shared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
        return {name: origin for name, origin in names.items() if name not in shared}


class _Stripped(ast.NodeTransformer):
    """Without docstrings, and without the inputs in `Annotated`, whose values are tracked."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        match node:
            case ast.Subscript(ast.Name("Annotated"), ast.Tuple([kind, *_])):
                return _unquoted(self.visit(kind))
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.annotation = _unquoted(node.annotation)
        return self.generic_visit(node)


def _unquoted(annotation: ast.expr) -> ast.expr:
    """With the names that stand in quotes."""
    parts = [annotation]
    for node in ast.walk(annotation):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            try:
                parts.append(ast.parse(node.value, mode="eval").body)
            except SyntaxError:  # the text of a `Literal`
                continue
    return ast.Tuple(parts, ast.Load())


def _flattened(
    body: list[ast.stmt], conditions: list[ast.expr]
) -> Iterator[tuple[ast.stmt, list[ast.expr]]]:
    """The statements, each with the tests of the `if`s around it."""
    for statement in body:
        if isinstance(statement, ast.If):
            yield from _flattened(statement.body, [*conditions, statement.test])
            otherwise = ast.Compare(statement.test, [ast.Is()], [ast.Constant(False)])
            yield from _flattened(statement.orelse, [*conditions, otherwise])
        else:
            yield statement, conditions


def _without_declarations(statement: ast.stmt) -> ast.stmt:
    if isinstance(statement, _Function):
        statement = copy.copy(statement)
        statement.decorator_list = [
            d for d in statement.decorator_list if _decorator_name(d) not in DECLARATIONS
        ]
    return statement


def _as_task(function: _Function) -> list[ast.AST]:
    """The types of its arguments count, since the function may call their methods."""
    bare = copy.copy(_without_declarations(function))
    assert isinstance(bare, _Function)
    bare.args = copy.copy(bare.args)
    bare.args.defaults, bare.args.kw_defaults = [], []
    arguments = [node for node in ast.walk(bare.args) if isinstance(node, ast.arg)]
    return [bare, *(_unquoted(a.annotation) for a in arguments if a.annotation)]


def _decorator_name(decorator: ast.expr) -> str:
    called = decorator.func if isinstance(decorator, ast.Call) else decorator
    return (_chain(called) or [""])[-1]


def _is_overload(decorator: ast.expr) -> bool:
    return isinstance(decorator, ast.Name) and decorator.id == "overload"


def _chain(node: ast.AST) -> list[str]:
    """The parts of `a.b.c`, or nothing for any other expression."""
    if isinstance(node, ast.Attribute) and (head := _chain(node.value)):
        return [*head, node.attr]
    return [node.id] if isinstance(node, ast.Name) else []


def _bound(statement: ast.stmt) -> list[str]:
    return [name for node in _in_scope(statement) for name in _binds(node)]


def _binds(node: ast.AST) -> list[str]:
    if isinstance(node, _Function | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.alias):
        return [(node.asname or node.name).partition(".")[0]]
    return [node.id] if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store) else []


def _in_scope(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    if not isinstance(node, _Function | ast.ClassDef | ast.Lambda | _Comprehension):
        for child in ast.iter_child_nodes(node):
            yield from _in_scope(child)
