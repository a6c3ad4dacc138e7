"""Times deskpricer beside its peers, checks that they agree, and prints the ratios.

usage: compare.py FOLDER [ROW...], where FOLDER holds the deskpricer binary.
"""

import csv
import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import books
import peer
from books import Trade

SCRATCH = Path(sys.argv[1])


class Timing(NamedTuple):
    """One run of deskpricer."""

    wall: float
    pricing: float
    megabytes: float


def run_once(book: Path, flags: Iterable[str]) -> Timing:
    """Peak memory is polled, as a child's own count starts from its parent's."""
    command = [str(SCRATCH / "deskpricer"), "price", str(book), "--json", *flags]
    start, peak = time.perf_counter(), 0.0
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        while child.poll() is None:
            status = Path(f"/proc/{child.pid}/status").read_text().partition("VmHWM:")[2]
            peak = float(status.split()[0]) * 1024e-6 if status else peak
            time.sleep(0.002)
        wall, outcome = time.perf_counter() - start, json.loads(child.communicate()[0])
    if outcome["errors"] or outcome["warnings"]:
        print(f"  {outcome['errors']} errors and {outcome['warnings']} warnings")
    return Timing(wall, outcome["seconds"]["price"], peak)


def ours(book: Path, *flags: str, runs: int = 3) -> Timing:
    """The best times of a few runs, and the most memory."""
    timings = [run_once(book, flags) for _ in range(runs)]
    return Timing(
        min(t.wall for t in timings),
        min(t.pricing for t in timings),
        max(t.megabytes for t in timings),
    )


def our_prices(book: Path, *flags: str, column: str = "price") -> list[float]:
    """A column of Results, from a run that is not timed."""
    run_once(book, [*flags, "--csv", str(SCRATCH / "prices.csv")])
    with (SCRATCH / "prices.csv").open(encoding="utf-8-sig") as table:
        return [float(row[column]) for row in csv.DictReader(table)]


def agree(
    trades: list[Trade], mine: list[float], theirs: list[float], judge: peer.Engine, within: float
) -> float:
    """Returns our largest error, after the judge has settled the largest differences."""
    gaps = sorted(range(len(trades)), key=lambda i: -abs(mine[i] - theirs[i]))
    doubtful = [i for k, i in enumerate(gaps) if k < 50 or abs(mine[i] - theirs[i]) > within]
    if judge is peer.heston_grid:  # there is no better one
        settled = [theirs[i] for i in doubtful]
    else:
        settled, _ = peer.price([trades[i] for i in doubtful], judge)
    worst = max(abs(mine[i] - truth) for i, truth in zip(doubtful, settled, strict=True))
    if worst > within:
        sys.exit(f"the prices differ by {worst:.2g}, which is more than {within:.2g}")
    off = max(abs(theirs[i] - truth) for i, truth in zip(doubtful, settled, strict=True))
    if off > within:
        print(f"  the peer is off by up to {off:.1g}")
    return worst


def kernel(
    made: Iterable[Trade], engines: tuple[peer.Engine, peer.Engine], within: float, *flags: str
) -> None:
    """One core each. Ours has Greeks and an error estimate; the peer's is the price alone."""
    trades = list(made)
    book, runs = books.save(SCRATCH / "book.xlsx", trades), 3 if len(trades) > 100 else 1
    mine = ours(book, "--workers", "1", *flags, runs=runs).pricing
    theirs, seconds = min((peer.price(trades, engines[0]) for _ in range(runs)), key=lambda r: r[1])
    worst = agree(trades, our_prices(book, *flags), theirs, engines[1], within)
    each = 1e6 / len(trades)
    print(f"  {mine * each:,.2f} against {seconds * each:,.2f} microseconds a trade:", end=" ")
    print(f"{seconds / mine:.1f} times; prices within {worst:.1g}")


def asians(*flags: str) -> None:
    """The peer's time is scaled to our standard error, which is at most a quarter of price_error.

    It takes one step to each fixing, so its prices are allowed a bias too.
    """
    trades, bias = list(books.heston_asians(10)), 0.03
    book = books.save(SCRATCH / "book.xlsx", trades)
    mine = ours(book, "--workers", "1", *flags).pricing
    prices, errors = our_prices(book, *flags), our_prices(book, *flags, column="price_error")
    each = 1 / len(trades)
    print(f"  {1e3 * mine * each:.0f} ms a trade, to {sum(errors) * each:.1g}:", end="")
    for control in (False, True):
        seconds = 0.0
        for trade, price, error in zip(trades, prices, errors, strict=True):
            theirs, noise, taken = peer.simulate(trade, 20_000, control)
            seconds += taken * (noise / (error / 4)) ** 2
            if abs(price - theirs) > error + 4 * noise + bias:
                sys.exit(f"{trade.trade_id} is {price} and {theirs} ± {noise}")
        print(f" {seconds / mine:,.1f} times with{'' if control else 'out'} its control;", end="")
    print()


def files(count: int) -> None:
    """From workbook to workbook, on all cores."""
    trades = list(books.chains(count))
    book = books.save(SCRATCH / "book.xlsx", trades)
    mine, (theirs, seconds) = ours(book), peer.file_to_file(book)
    worst = agree(trades, our_prices(book), theirs, peer.exact_heston, 1e-6)
    print(f"  {mine.wall:.2f} against {seconds:.1f} s: {seconds / mine.wall:.0f} times;", end=" ")
    print(f"{mine.megabytes:.0f} MB; prices within {worst:.1g}")


def sizes() -> None:
    """How time and memory grow."""
    for count in (10, 100_000, 1_000_000):
        timing = ours(books.save(SCRATCH / "book.xlsx", books.chains(count)))
        print(f"  {count:,} trades: {timing.wall:.3f} s, {timing.megabytes:.0f} MB")


def workers() -> None:
    """Two workers against one."""
    for make, count in ((books.chains, 200_000), (books.singles, 50_000)):
        book = books.save(SCRATCH / "book.xlsx", make(count))
        one, two = (ours(book, "--workers", n).pricing for n in "12")
        print(f"  {make.__name__}: {one / two:.2f} times")


HESTON = (peer.FAST_HESTON, peer.exact_heston)
AMERICAN = (peer.fast_american, peer.exact_american)
GRID = (peer.heston_grid, peer.heston_grid)
DIVIDENDS = (peer.dividend_grid, peer.fine_dividend_grid)
ROWS: dict[str, Callable[[], None]] = {
    "chains": lambda: kernel(books.chains(20_000), HESTON, 1e-6),
    "singles": lambda: kernel(books.singles(10_000), HESTON, 1e-6),
    "black-scholes-americans": lambda: kernel(
        books.black_scholes_americans(2000), AMERICAN, 3e-5, "--tolerance", "3e-7"
    ),
    "heston-americans": lambda: kernel(books.heston_americans(60), GRID, 3e-2),
    "dividend-americans": lambda: kernel(books.dividend_americans(120), DIVIDENDS, 1e-3),
    "heston-asians": asians,
    "fine-heston-asians": lambda: asians("--tolerance", "2e-5"),
    "file-20000": lambda: files(20_000),
    "file-100000": lambda: files(100_000),
    "sizes": sizes,
    "workers": workers,
}

for name in sys.argv[2:] or ROWS:
    print(name, flush=True)
    ROWS[name]()
