"""Keep the results of each profile, so that switching the profile and back reruns nothing.

A task leaves a receipt for its products: the profile, their checksums, and a key that digests its
code, arguments and inputs. Before another profile replaces them, they are copied to
`bld/.profiles/<profile>/`. A task whose key is on a receipt, there or in `bld/`, need not run.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from pytask import Session
from pytask.tree_util import tree_leaves

from dissertation.pipeline import settings
from dissertation.pipeline.data.inputs import digest
from dissertation.pipeline.data.sources import sha256_of
from dissertation.pipeline.files import atomic, read_json, write_json
from dissertation.pipeline.project import BLD
from dissertation.pipeline.running import times
from dissertation.pipeline.running.fingerprints import value_digest
from dissertation.pipeline.running.nodes import File, portable

RECEIPTS = BLD / ".receipts"
KEPT = BLD / ".profiles"
RECEIPT = "receipt.json"


@dataclass(frozen=True)
class Order:
    """What a task is about to make. Products are named relative to `bld/`."""

    task: str
    key: str
    products: tuple[str, ...]
    is_forced: bool


@dataclass(frozen=True)
class Receipt:
    key: str
    profile: str
    checksums: dict[str, str]  # by product
    time: dict[str, Any] | None

    def holds_in(self, folder: Path) -> bool:
        files = {folder / name: checksum for name, checksum in self.checksums.items()}
        return all(path.is_file() and sha256_of(path) == files[path] for path in files)


def order_of(session: Session, task: Any, label: str) -> Order | None:
    """None for a task that makes anything but files in `bld/`."""
    made = tree_leaves(task.produces)
    is_plain = made and "return" not in task.produces
    if not (is_plain and all(isinstance(n, File) and n.path.is_relative_to(BLD) for n in made)):
        return None
    inputs: list[Any] = [session.dag.nodes[n] for n in session.dag.predecessors(task.signature)]
    states = [(n.name if isinstance(n, File) else "", str(n.state())) for n in inputs]
    products = tuple(sorted(portable(node.path) for node in made))
    key = value_digest([task.state(), sorted(states), products])
    return Order(label, key, products, session.config["force"])


@contextmanager
def reusing(order: Order | None) -> Iterator[bool]:
    """Whether the products are in place already. If not, the block must make them."""
    if order is None:
        yield False
        return
    present = {r.key: r for name in order.products if (r := _read(_receipt_of(name)))}
    if not order.is_forced and order.key in present and present[order.key].holds_in(BLD):
        yield True
        return
    for receipt in present.values():
        if receipt.profile != settings.profile():
            _keep(receipt)
    yield not order.is_forced and _restore(order)
    if all((BLD / name).is_file() for name in order.products):
        checksums = {name: sha256_of(BLD / name) for name in order.products}
        receipt = Receipt(order.key, settings.profile(), checksums, times.read(order.task))
        for name in order.products:
            write_json(asdict(receipt), _receipt_of(name))


def _keep(receipt: Receipt) -> None:
    folder = _shelf(receipt.profile, min(receipt.checksums))
    if receipt.holds_in(BLD) and not (_read(folder / RECEIPT) and receipt.holds_in(folder)):
        shutil.rmtree(folder, ignore_errors=True)
        _copy(receipt, BLD, folder)
    if receipt.holds_in(folder):
        write_json(asdict(receipt), folder / RECEIPT)


def _restore(order: Order) -> bool:
    for profile in settings.PROFILES:
        folder = _shelf(profile, min(order.products))
        receipt = _read(folder / RECEIPT)
        if receipt and receipt.key == order.key and receipt.holds_in(folder):
            _copy(receipt, folder, BLD)
            if receipt.time:
                times.write(order.task, receipt.time)
            return True
    return False


def _copy(receipt: Receipt, origin: Path, target: Path) -> None:
    for name in receipt.checksums:
        with atomic(target / name) as temporary:
            shutil.copyfile(origin / name, temporary)


def _read(path: Path) -> Receipt | None:
    try:
        return Receipt(**read_json(path))
    except (OSError, ValueError, TypeError):
        return None


def _receipt_of(product: str) -> Path:
    return RECEIPTS / f"{digest(product)[:16]}.json"


def _shelf(profile: str, product: str) -> Path:
    return KEPT / profile / digest(product)[:16]
