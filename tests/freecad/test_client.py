"""The IPC client by itself, as another CAD system would use it."""

import re
import shutil
import signal
import subprocess
from pathlib import Path

from bendplan_freecad import client
from bendplan_freecad.client import Agent, AgentError, NoAgentError
from rig import FIXTURES, Rig


class Client(Rig):
    def test_the_manuals_example_needs_only_the_one_file(self) -> None:
        self.start_agent()
        shutil.copy(client.__file__, self.scratch)
        example = re.search("```python\n(.*?)```", (FIXTURES.parent / "docs/freecad.md").read_text(), re.DOTALL)[1]
        script = self.scratch / "example.py"
        script.write_text(example.replace("/home/ada/parts", str(self.folder)))
        self.assertRegex(subprocess.check_output(["python3", "-S", script], text=True), "^ok")

    def test_an_error_has_its_code_and_notifications_are_passed_over(self) -> None:
        self.start_agent()
        with Agent(self.folder) as agent:
            agent.call("subscribe")
            job = agent.call("plan", part={"points": [[0, 0], [60, 0], [60, 40]]})["job"]
            self.assertEqual(agent.call("result", job=job)["order"], [1])
            with self.assertRaises(AgentError) as raised:
                agent.call("nothing")
            self.assertEqual(raised.exception.code, -32601)

    def test_a_copied_folder_has_no_agent(self) -> None:
        self.start_agent()
        with self.assertRaises(NoAgentError):
            Agent(shutil.copytree(self.folder, Path(self.scratch, "copy")))

    def test_a_hung_agent_times_out(self) -> None:
        self.start_agent().send_signal(signal.SIGSTOP)
        with Agent(self.folder) as agent, self.assertRaisesRegex(AgentError, "does not answer"):
            agent.call("status", timeout=0.1)
