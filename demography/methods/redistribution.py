"""Sharing out deaths with a useless cause among usable causes, in proportion to their deaths.

Ministry of Health of Iran (1395), Death Registration and Mortality Indicators.

Most causes are absent from most ages, so deaths are held as a list of entries and not as a full array. A cell is one
age group of one stratum, and the cells of a stratum are numbered consecutively by age.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from demography.methods.arrays import Flags, Floats, Ints

NO_RULE = -1


class Entries(NamedTuple):
    """An amount for some pairs of a cell and a label."""

    cell: Ints
    label: Ints
    amount: Floats

    def where(self, keep: Flags | Ints) -> "Entries":
        rows = np.flatnonzero(keep) if keep.dtype == bool else keep  # three masks would take longer
        return Entries(self.cell[rows], self.label[rows], self.amount[rows])

    def by_cell(self, cells: int) -> Floats:
        return np.bincount(self.cell, self.amount, cells).astype(float)


def summed(*parts: Entries) -> Entries:
    """One entry for each cell and label that has an amount, sorted by cell and then label.

    >>> summed(Entries(np.array([1, 0, 1]), np.array([4, 7, 4]), np.array([2.0, 1.0, 3.0]))).amount
    array([1., 5.])
    """
    cell, label, amount = (np.concatenate(column) for column in zip(*parts, strict=True))
    labels = label.max(initial=0) + 1
    pair = cell * labels + label
    total = Entries(cell, label, amount)
    if not (pair[1:] > pair[:-1]).all():
        order = np.argsort(pair, kind="stable")  # quick on parts that are already sorted
        starts = np.flatnonzero(np.diff(pair[order], prepend=-1) > 0)
        first = order[starts]
        total = Entries(cell[first], label[first], np.add.reduceat(amount[order], starts))
    return total if total.amount.all() else total.where(total.amount != 0)


@dataclass(frozen=True)
class Scheme:
    """Which rule takes which label in which cell, and where each rule sends its deaths."""

    stratum: Ints  # of each cell
    profile: Ints  # of each cell: cells of the same sex and ages have the same rules
    rule_table: NDArray[np.int16]  # (profiles, labels): a rule's number, or NO_RULE
    step: Ints  # of each rule; 0 for one that only lists its deaths, which stay usable
    target: Ints  # of each rule: its row of `targets`
    targets: Flags  # (sets of targets, labels)

    def rule(self, entries: Entries) -> Ints:
        row_starts: Ints = self.profile * self.rule_table.shape[1]
        return np.asarray(self.rule_table.take(row_starts[entries.cell] + entries.label), np.int64)


@dataclass(frozen=True)
class Move:
    """The deaths that one step sent to one set of targets. A cell with no shares kept its deaths as they were."""

    step: int
    sources: Entries
    shares: Entries  # they sum to 1 in each cell that has any
    borrowed: Flags  # of each cell: its shares came from nearby ages


def copied(entries: Entries, cells: Ints, into: Ints) -> Entries:
    """The entries of each of `cells`, entered under the matching cell of `into`. `entries` is sorted by cell."""
    first = np.searchsorted(entries.cell, cells)
    count = np.searchsorted(entries.cell, cells, side="right") - first
    rows = np.repeat(first - (np.cumsum(count) - count), count) + np.arange(count.sum())
    return Entries(np.repeat(into, count), entries.label[rows], entries.amount[rows])


def _nearby(weights: Entries, needy: Ints, scheme: Scheme) -> Iterator[Entries]:
    """For cells with no weights, those of the nearest ages on both sides that hold a label with no rule in the cell."""
    stratum = scheme.stratum
    needy = needy[np.isin(stratum[needy], stratum[weights.cell])] if needy.size else needy
    for distance in range(1, np.bincount(stratum).max()):
        if not needy.size:
            return
        lenders, borrowers = np.concatenate([needy - distance, needy + distance]), np.tile(needy, 2)
        inside = (lenders >= 0) & (lenders < stratum.size)
        inside[inside] = stratum[lenders[inside]] == stratum[borrowers[inside]]
        lent = copied(weights, lenders[inside], borrowers[inside])
        lent = lent.where(scheme.rule(lent) == NO_RULE)
        yield lent
        needy = np.setdiff1d(needy, lent.cell)


def _move(step: int, sources: Entries, weights: Entries, scheme: Scheme) -> Move:
    cells = scheme.stratum.size
    wanted = sources.by_cell(cells) > 0
    empty = wanted & (weights.by_cell(cells) == 0)
    found = summed(weights.where(wanted[weights.cell]), *_nearby(weights, np.flatnonzero(empty), scheme))
    total = found.by_cell(cells)
    return Move(step, sources, found._replace(amount=found.amount / total[found.cell]), empty & (total > 0))


def redistribute(deaths: Entries, scheme: Scheme) -> tuple[Entries, list[Move]]:
    """The deaths after every step, and the moves that led there. Each cell keeps its total.

        deaths sent to t = G * weight(t) / sum of the weights

    G is the deaths of a label with a rule. The weights are the deaths of its usable targets when the step began.

    >>> scheme = Scheme(np.array([0]), np.array([0]), np.array([[NO_RULE, NO_RULE, 0]]),
    ...                 step=np.array([1]), target=np.array([0]), targets=np.array([[True, True, True]]))
    >>> redistribute(Entries(np.array([0, 0, 0]), np.array([0, 1, 2]), np.array([30.0, 10.0, 8.0])), scheme)[0].amount
    array([36., 12.])
    """
    cells, moves = scheme.stratum.size, []
    deaths = summed(deaths)
    for step in np.unique(scheme.step[scheme.step > 0]):
        rule = scheme.rule(deaths)
        steps, target = np.where(rule == NO_RULE, 0, scheme.step[rule]), scheme.target[rule]
        gone, received = np.zeros(rule.size, bool), []
        for number in np.unique(target[steps == step]):
            leaving = (steps == step) & (target == number)
            weights = deaths.where((steps == 0) & scheme.targets[number, deaths.label])
            move = _move(int(step), deaths.where(leaving), weights, scheme)
            shares = move.shares
            received.append(shares._replace(amount=shares.amount * move.sources.by_cell(cells)[shares.cell]))
            gone |= leaving & (shares.by_cell(cells) > 0)[deaths.cell]
            moves.append(move)
        deaths = summed(deaths.where(~gone), *received)
    return deaths, moves
