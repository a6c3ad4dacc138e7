"""QuantLib, and the script that an analyst would write around it."""

import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import QuantLib as ql

from books import Trade

TODAY = ql.Date(4, 1, 2027)
ql.Settings.instance().evaluationDate = TODAY

Engine = Callable[[Any], Any]  # from a model, or a process, to its pricing engine

FAST_HESTON: Engine = ql.ExponentialFittingHestonEngine


def exact_heston(model: Any) -> Any:
    """The engine that settles differences."""
    return ql.AnalyticHestonEngine(model, 1e-12, 1_000_000)


def heston_grid(model: Any) -> Any:
    """Finite differences, good to about 2e-5 of the strike."""
    return ql.FdHestonVanillaEngine(model, 200, 400, 100)


def dividend_grid(process: Any) -> Any:
    """Finite differences, on a spot that drops by its dividends."""
    return ql.FdBlackScholesVanillaEngine(process, 800, 800)


def fine_dividend_grid(process: Any) -> Any:
    """The same, for settling differences."""
    return ql.FdBlackScholesVanillaEngine(process, 6400, 3200)


def fast_american(process: Any) -> Any:
    """Andersen, Lake and Offengenden's method, in its accurate scheme."""
    return ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.accurateScheme())


def exact_american(process: Any) -> Any:
    """The same, in the scheme that settles differences."""
    return ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.highPrecisionScheme())


def curves(market: Trade) -> tuple[Any, Any, Any]:
    """The rate, the yield and the spot."""
    days = ql.Actual365Fixed()
    spot = ql.QuoteHandle(ql.SimpleQuote(market.spot))
    rate = ql.YieldTermStructureHandle(ql.FlatForward(TODAY, market.rate, days))
    dividend = ql.YieldTermStructureHandle(ql.FlatForward(TODAY, market.dividend, days))
    return rate, dividend, spot


@cache
def engine_for(engine: Engine, market: Trade) -> Any:
    """One engine for all the trades of a market and a model."""
    days, (rate, dividend, spot) = ql.Actual365Fixed(), curves(market)
    if market.model == "heston":
        return engine(ql.HestonModel(ql.HestonProcess(rate, dividend, spot, *market[10:15])))
    vol = ql.BlackConstantVol(TODAY, ql.NullCalendar(), market.vol, days)
    surface = ql.BlackVolTermStructureHandle(vol)
    return engine(ql.BlackScholesMertonProcess(spot, dividend, rate, surface))


def option(trade: Trade, engine: Engine) -> Any:
    """An option that is ready to be priced."""
    expiry = TODAY + round(trade.maturity * 365)
    american = trade.product == "american"
    kind = ql.Option.Call if trade.option_type == "call" else ql.Option.Put
    payoff = ql.PlainVanillaPayoff(kind, trade.strike)
    exercise = ql.AmericanExercise(TODAY, expiry) if american else ql.EuropeanExercise(expiry)
    if trade.cash_dividends:
        paid = [item.split("D=") for item in trade.cash_dividends.split(";")]
        dates, amounts = [TODAY + int(day) for day, _ in paid], [float(cash) for _, cash in paid]
        made = ql.DividendVanillaOption(payoff, exercise, dates, amounts)
    else:
        made = ql.VanillaOption(payoff, exercise)
    made.setPricingEngine(engine_for(engine, Trade("", "", "", 0, 0, *trade[5:])))
    return made


def price(trades: list[Trade], engine: Engine) -> tuple[list[float], float]:
    """Returns the prices and their seconds, without the set-up."""
    options = [option(trade, engine) for trade in trades]
    start = time.perf_counter()
    prices = [each.NPV() for each in options]
    return prices, time.perf_counter() - start


def simulate(trade: Trade, paths: int, control: bool) -> tuple[float, float, float]:
    """An Asian's price, standard error and seconds, with or without the geometric control."""
    days = round(trade.maturity * 365)
    count = trade.fixings or 1
    dates = [TODAY + days * (i + 1) // count for i in range(count)]
    kind = ql.Option.Call if trade.option_type == "call" else ql.Option.Put
    payoff, exercise = ql.PlainVanillaPayoff(kind, trade.strike), ql.EuropeanExercise(dates[-1])
    made = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0.0, 0, dates, payoff, exercise)
    process = ql.HestonProcess(*curves(trade), *trade[10:15])
    made.setPricingEngine(
        ql.MCDiscreteArithmeticAPHestonEngine(
            process, "pr", True, paths, seed=1, controlVariate=control
        )
    )
    start = time.perf_counter()
    return made.NPV(), made.errorEstimate(), time.perf_counter() - start


def file_to_file(book: Path) -> tuple[list[float], float]:
    """Reads a workbook, and writes it with a tab of prices."""
    start = time.perf_counter()
    frame = pd.read_excel(book, engine="openpyxl")
    rows = frame.fillna(0).itertuples(index=False)
    prices = [option(Trade(*row), FAST_HESTON).NPV() for row in rows]
    with pd.ExcelWriter(book.with_name("peer.xlsx"), engine="openpyxl") as out:
        frame.to_excel(out, sheet_name="Trades", index=False)
        frame[["trade_id"]].assign(price=prices).to_excel(out, sheet_name="Results", index=False)
    return prices, time.perf_counter() - start
