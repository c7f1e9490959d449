"""Games of more than two players."""

from common.markdown import figure, header, megabytes, row
from common.program import BAD_INPUT
from common.setting import Setting
from rows.chance import compare_time_an_entry, tabulate_solves


def solves(setting: Setting) -> None:
    """`solve` on games of three and four players, on all cores"""
    tabulate_solves(setting, setting.games.solved_with_more_players)


def time_an_entry(setting: Setting) -> None:
    """Goofspiel of three players beside that of two, both jittered and in full, on two ranks"""
    compare_time_an_entry(setting, setting.games.with_three_players_and_two, goal=3)


def refusals(setting: Setting) -> None:
    """How soon `solve` refuses a game of many players that is past the limits"""
    header("Game", "Cause", "Seconds", "Memory")
    for job in setting.games.past_the_limits:
        run = setting.efce("solve", *job.words(), "--dry-run", expected=BAD_INPUT)
        cause = run.answer["error"].rpartition(" has ")[2]
        row(job.name, cause, figure(run.seconds), megabytes(run.peak_bytes))
