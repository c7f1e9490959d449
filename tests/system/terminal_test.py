"""`play --interactive` speaks in words on a terminal."""

import json
import os
import pty
import subprocess
import termios

import harness
from harness import CHICKEN, KUHN, command_line, efg


class InWords(harness.Case):
    def conversation(self, lines, *flags):
        """All that a terminal shows but the typing."""
        ours, theirs = pty.openpty()
        settings = termios.tcgetattr(theirs)
        settings[3] &= ~termios.ECHO
        termios.tcsetattr(theirs, termios.TCSANOW, settings)
        words = command_line(["play", "job", "--interactive", *flags])
        with subprocess.Popen(words, cwd=self.folder, stdin=theirs, stdout=theirs) as process:
            os.close(theirs)
            os.write(ours, "".join(line + "\n" for line in lines).encode() + b"\x04")
            shown = b""
            with open(ours, "rb", buffering=0) as terminal, self.assertRaises(OSError):
                while True:
                    shown += terminal.read(4096)
        self.assertEqual(process.returncode, 0)
        return shown.decode().replace("\r\n", "\n")

    def test_it_takes_a_bare_move_obey_or_quit(self):
        game = CHICKEN.replace('"dare"', '"drive on"').replace('"yield"', '"quit"')
        self.refined(command="solve", game=efg(self.write("g.efg", game)))
        shown = self.conversation(["", "swerve", " drive on", "#2", "obey", "quit", "obey"])
        self.assertIn("Player 1 moves at infoset 1:\n  drive on\n  #2        quit\n", shown)
        self.assertRegex(shown, "Not taken: 'swerve' is not a move.*'drive on'")
        self.assertIn("Game 1 is over: player 1 gets 7, and player 2 gets 2.", shown)
        self.assertEqual(shown.count("The mediator advises"), 4)
        self.assertNotIn("Game 2 is over", shown)
        self.assertNotIn("{", shown)

    def test_offers_and_chance(self):
        self.refined(command="solve", game=KUHN, safety={"concept": "nfcce"})
        shown = self.conversation(["bet", "leave", "obey", "card1", "card2", "obey", "bet", "obey"])
        self.assertIn("Player 1 may agree to obey all advice in this game", shown)
        self.assertIn("Not taken: answer obey, leave or quit", shown)
        self.assertRegex(shown, r"Chance moves:\n  card1 +25%")
        self.assertIn("Not taken: there is no advice to obey", shown)
        self.assertIn("Game 1 is over", shown)

    def test_json_is_still_to_be_had(self):
        self.refined(game=efg(self.write("g.efg", CHICKEN)))
        shown = self.conversation(['{"obey": true}'] * 2, "--json", "--games", 1)
        events = [json.loads(line)["event"] for line in shown.splitlines()]
        self.assertEqual(events, ["turn", "turn", "end"])


if __name__ == "__main__":
    harness.main()
