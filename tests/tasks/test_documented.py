import re
from pathlib import Path

from benchmark.plugins.discovery import find_tasks

PROTOCOL = Path(__file__).parents[2] / "docs" / "protocol.md"


def test_the_protocol_page_names_every_metric():
    names = {metric.name for task in find_tasks().values() for metric in task.metrics}
    general = {re.sub(r"^(mc|im|ao|ac|mo)_", "<point>_", name) for name in names}
    assert general - set(re.findall(r"`(.+?)`", PROTOCOL.read_text(encoding="utf-8"))) == set()
