"""Games and profiles of pygambit, from release 16.3 on.

Gambit itself walks a game into the file that a run folder keeps. That loses nothing, and unlike its
classes for nodes it is the same in every release.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from efce._games.files import NOISE, Behaviour, distribution
from efce._process.watcher import Watcher
from efce.errors import InputError


def _is_instance(value: object, *names: str) -> bool:
    gambit = sys.modules.get("pygambit")
    return gambit is not None and isinstance(value, tuple(getattr(gambit, name) for name in names))


def is_game(value: object) -> bool:
    return _is_instance(value, "Game")


def is_profile(value: object) -> bool:
    return _is_instance(value, "MixedBehaviorProfile", "MixedStrategyProfile")


def _is_tree(game: Any) -> bool:
    return bool(game.is_tree) if hasattr(game, "is_tree") else _is_instance(game, "ExtensiveGame")


def _text_of(game: Any) -> str:
    return str(game.to_efg() if _is_tree(game) else game.to_nfg())


def _check_release() -> None:
    release = str(getattr(sys.modules["pygambit"], "__version__", "16.0"))
    if [int(number) for number in re.findall(r"\d+", release)] < [16, 3]:
        raise InputError(
            f"efce needs pygambit 16.3 or later, and this is {release}: upgrade it, or save the "
            "game as an .efg or .nfg file and give its path"
        )


def write_game(game: Any, folder: Path) -> Path:
    _check_release()
    file = folder / ("game.efg" if _is_tree(game) else "game.nfg")
    file.write_text(_text_of(game), encoding="utf-8")
    return file


def _mixtures(profile: Any, player: Any, is_tree: bool) -> Iterator[list[Any]]:
    """The player's probabilities at each infoset, in the order in which Gambit numbers them."""
    if isinstance(player, str):  # Since release 17 a player is a label, and a profile lists pairs.
        for mixture in [mixed for _, mixed in profile[player]] if is_tree else [profile[player]]:
            yield [probability for _, probability in mixture]
    else:
        for moves in [each.actions for each in player.infosets] if is_tree else [player.strategies]:
            yield [profile[move] for move in moves]


def behaviour_of(profile: Any, game: Any, watcher: Watcher) -> Behaviour:
    if profile.game != game and _text_of(profile.game) != _text_of(game):
        raise InputError("the blueprint is a profile of another Gambit game")
    is_tree = _is_tree(game)
    if is_tree and _is_instance(profile, "MixedStrategyProfile"):
        # Gambit drops negative weights in silence when it makes behaviours of them.
        for number, player in enumerate(profile.game.players, 1):
            if (lowest := min(next(_mixtures(profile, player, is_tree=False)))) < -NOISE:
                raise InputError(f"the blueprint gives player {number} a probability of {lowest}")
        profile = profile.as_behavior()
    behaviour = {}
    for number, player in enumerate(profile.game.players, 1):
        mixtures = watcher.paced(_mixtures(profile, player, is_tree), "reading the blueprint")
        for infoset, mixture in enumerate(mixtures, 1):
            # Gambit leaves all at 0 where the player's own moves never lead.
            if not all(-NOISE <= probability <= 0 for probability in mixture):
                place = f"at infoset {infoset} of player {number}"
                behaviour[number, infoset] = distribution(mixture, place)
    return behaviour
