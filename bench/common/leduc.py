"""Leduc poker as an .efg file, as OpenSpiel has it with or without `suit_isomorphism`.

The deck has two cards of three ranks. Each player puts in 1 and gets a secret card. A round of
betting with raises of 2 follows, then a public card, and a round with raises of 4. A round allows
two raises. A pair with the public card wins, and else the higher rank. A rake is the share of the
pot that the winner does not get, and a tie splits what it leaves.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

RANKS = "JQK"
RAISES = (2, 4)


@dataclass(frozen=True)
class Hand:
    cards: tuple[str, ...] = ()
    """Those of the two players, and then the public one."""
    rounds: tuple[tuple[str, ...], ...] = ()
    stakes: tuple[int, int] = (1, 1)

    def after(self, move: str, player: int) -> "Hand":
        stakes = list(self.stakes)
        if move != "fold":
            stakes[player] = max(stakes) + (RAISES[len(self.rounds) - 1] if move == "raise" else 0)
        rounds = (*self.rounds[:-1], (*self.rounds[-1], move))
        return replace(self, rounds=rounds, stakes=(stakes[0], stakes[1]))

    def payoffs(self, rake: float) -> tuple[float, float]:
        first, second = self.stakes
        if first != second:
            share = float(first > second)
        else:
            one, two = ((c[0] == self.cards[2][0], RANKS.index(c[0])) for c in self.cards[:2])
            share = 0.5 if one == two else float(one > two)
        pot = (1 - rake) * (first + second)
        return share * pot - first, (1 - share) * pot - second


class Writer:
    def __init__(self, suits: bool, rake: float) -> None:
        self._deck = Counter(rank + (suit if suits else "") for rank in RANKS for suit in "hs")
        self._rake = rake
        self._numbers = count(1)
        self._infosets: tuple[dict[str, int], ...] = ({}, {})

    def deal(self, hand: Hand) -> Iterator[str]:
        left = self._deck - Counter(hand.cards)
        outcomes = " ".join(f'"{card}" {n}/{sum(left.values())}' for card, n in left.items())
        yield f'c "" {next(self._numbers)} "" {{ {outcomes} }} 0'
        for card in left:
            dealt = replace(hand, cards=(*hand.cards, card))
            if hand.cards:
                yield from self.bet(replace(dealt, rounds=(*hand.rounds, ())))
            else:
                yield from self.deal(dealt)

    def bet(self, hand: Hand) -> Iterator[str]:
        so_far = hand.rounds[-1]
        is_called = len(so_far) > 1 and so_far[-1] == "call"
        if is_called and len(hand.rounds) == 1:
            yield from self.deal(hand)
        elif is_called or "fold" in so_far:
            first, second = hand.payoffs(self._rake)
            yield f't "" {next(self._numbers)} "" {{ {first:g}, {second:g} }}'
        else:
            player, raises = len(so_far) % 2, so_far.count("raise")
            moves = ["fold"] * (raises > 0) + ["call"] + ["raise"] * (raises < 2)
            seen = [hand.cards[player], *hand.cards[2:], "/".join(map(" ".join, hand.rounds))]
            name, known = " ".join(seen).strip(), self._infosets[player]
            labels = " ".join(f'"{move}"' for move in moves)
            number = known.setdefault(name, len(known) + 1)
            yield f'p "" {player + 1} {number} "{name}" {{ {labels} }} 0'
            for move in moves:
                yield from self.bet(hand.after(move, player))


def leduc_text(suits: bool = False, rake: float = 0) -> str:
    nodes = Writer(suits, rake).deal(Hand())
    return "\n".join(['EFG 2 R "Leduc poker" { "1" "2" }', *nodes, ""])
