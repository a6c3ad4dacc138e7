"""Seeded books of trades, and a quick way to save them as workbooks."""

import random
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

SPOT, RATE, DIVIDEND = 100.0, 0.04, 0.01


class Trade(NamedTuple):
    """A row of Trades. Maturities are whole days, so that the peer sees the same."""

    trade_id: str
    product: str
    option_type: str
    strike: float
    maturity: float
    spot: float = SPOT
    rate: float = RATE
    dividend: float = DIVIDEND
    model: str = "heston"
    vol: float | None = None
    v0: float | None = 0.04
    mean_reversion: float | None = 1.5
    long_var: float | None = 0.05
    vol_of_vol: float | None = 0.5
    correlation: float | None = -0.7
    cash_dividends: str | None = None
    dividend_model: str | None = None
    fixings: int | None = None


def chains(count: int) -> Iterator[Trade]:
    """Chains of 200 strikes, from one month to three years."""
    expiries = max(count // 200 - 1, 1)
    for i in range(count):
        days = 30 + (i // 200) * 1065 // expiries
        kind = "call" if i % 2 else "put"
        yield Trade(f"T{i}", "european", kind, 70 + 0.3 * (i % 200), days / 365)


def singles(count: int) -> Iterator[Trade]:
    """Heston Europeans that share nothing."""
    draw = random.Random(1)
    for i in range(count):
        yield Trade(
            f"T{i}",
            "european",
            draw.choice(["call", "put"]),
            draw.uniform(70, 130),
            draw.randint(30, 1095) / 365,
            v0=draw.uniform(0.02, 0.09),
            mean_reversion=draw.uniform(1, 3),
            long_var=draw.uniform(0.03, 0.08),
            vol_of_vol=draw.uniform(0.3, 0.7),
            correlation=draw.uniform(-0.8, -0.3),
        )


def heston_americans(count: int) -> Iterator[Trade]:
    """American puts of three months to two years, with strikes from 70 to 130."""
    draw = random.Random(2)
    for trade in singles(count):
        days = draw.randint(91, 730)
        yield trade._replace(product="american", option_type="put", maturity=days / 365)


def heston_asians(count: int) -> Iterator[Trade]:
    """Averages of 12 fixings, 30 days apart, with strikes from 90 to 110."""
    draw = random.Random(5)
    for trade in singles(count):
        strike = draw.uniform(90, 110)
        yield trade._replace(product="asian", strike=strike, maturity=360 / 365, fixings=12)


def black_scholes_americans(count: int) -> Iterator[Trade]:
    """American puts, each with its own vol."""
    draw = random.Random(3)
    for trade in singles(count):
        yield trade._replace(
            product="american",
            option_type="put",
            model="black_scholes",
            vol=draw.uniform(0.15, 0.5),
            v0=None,
            mean_reversion=None,
            long_var=None,
            vol_of_vol=None,
            correlation=None,
        )


def dividend_americans(count: int) -> Iterator[Trade]:
    """Calls and puts of three months to two years, on shares that drop by a quarterly dividend."""
    draw = random.Random(4)
    for i, trade in enumerate(black_scholes_americans(count)):
        days, amount = draw.randint(91, 730), round(draw.uniform(0.2, 1.5), 2)
        paid = [f"{day}D={amount}" for day in range(draw.randint(1, 90), days, 91)]
        yield trade._replace(
            option_type="call" if i % 2 else "put",
            maturity=days / 365,
            dividend=0.0,
            cash_dividends="; ".join(paid),
            dividend_model="spot",
        )


MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def links(*targets: tuple[str, str]) -> str:
    """A relationships part, from kinds and their targets."""
    items = "".join(
        f'<Relationship Id="r{i}" Type="{OFFICE}/{kind}" Target="{target}"/>'
        for i, (kind, target) in enumerate(targets)
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{items}</Relationships>'


def save(path: Path, trades: Iterable[Trade]) -> Path:
    """Writes as Excel does, with shared strings. openpyxl would take minutes."""
    strings: dict[str, int] = {}
    rows = iter(trades)
    first = next(rows)
    last = "dividend_model" if first.cash_dividends else "correlation"
    width = 1 + Trade._fields.index("fixings" if first.fixings else last)

    def row(number: int, values: tuple[str | float | None, ...]) -> bytes:
        cells = "".join(
            f'<c r="{letter}{number}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
            if isinstance(value, str)
            else f'<c r="{letter}{number}"><v>{value}</v></c>'
            for letter, value in zip("ABCDEFGHIJKLMNOPQR", values[:width], strict=False)
            if value is not None
        )
        return f'<row r="{number}">{cells}</row>'.encode()

    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as book:
        with book.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(f'<worksheet xmlns="{MAIN}"><sheetData>'.encode() + row(1, Trade._fields))
            for number, trade in enumerate(chain([first], rows), 2):
                sheet.write(row(number, trade))
            sheet.write(b"</sheetData></worksheet>")
        texts = "".join(f"<si><t>{text}</t></si>" for text in strings)
        book.writestr("xl/sharedStrings.xml", f'<sst xmlns="{MAIN}">{texts}</sst>')
        book.writestr(
            "xl/workbook.xml",
            f'<workbook xmlns="{MAIN}" xmlns:r="{OFFICE}"><sheets>'
            '<sheet name="Trades" sheetId="1" r:id="r0"/></sheets></workbook>',
        )
        book.writestr(
            "xl/_rels/workbook.xml.rels",
            links(("worksheet", "worksheets/sheet1.xml"), ("sharedStrings", "sharedStrings.xml")),
        )
        book.writestr("_rels/.rels", links(("officeDocument", "xl/workbook.xml")))
        book.writestr(
            "[Content_Types].xml",
            f'<Types xmlns="{PACKAGE}/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Override PartName="/xl/workbook.xml" ContentType="{TYPE}.sheet.main+xml"/>'
            f'<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{TYPE}.worksheet+xml"/>'
            f'<Override PartName="/xl/sharedStrings.xml" ContentType="{TYPE}.sharedStrings+xml"/>'
            "</Types>",
        )
    return path
