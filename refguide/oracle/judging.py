"""Put one vector to a program, and judge its reply."""

from dataclasses import dataclass
from typing import Literal

from refguide.oracle.comparison import Difference, differences
from refguide.oracle.program import ProgramError
from refguide.oracle.protocol import Ask
from refguide.oracle.schema import Json
from refguide.oracle.vectors import Vector

Status = Literal["passed", "failed", "unsupported", "not run"]
FAULTS = ("crash", "hang", "rubbish")


@dataclass(frozen=True)
class Verdict:
    vector: Vector
    status: Status
    problem: str | None = None
    """Of a failure: "difference", "refused", "not refused", "crash", "hang" or "rubbish"."""
    message: str | None = None
    difference: Difference | None = None
    result: Json = None
    """What the program answered, if that was wrong."""
    stderr: str = ""
    is_shrunk: bool = False
    """Whether `vector` is what was left of a random case."""

    @property
    def is_fault(self) -> bool:
        """Whether the program broke the protocol, and had to be stopped."""
        return self.problem in FAULTS


def judge(vector: Vector, ask: Ask) -> Verdict:
    try:
        reply = ask(vector.step, vector.input, vector.options)
    except ProgramError as fault:
        return Verdict(vector, "failed", fault.kind, str(fault), stderr=fault.stderr)
    if "unsupported" in reply:
        return Verdict(vector, "unsupported")
    if "error" in reply and vector.accept:
        complaint = f"the input is valid, but the reply is an error: {reply['error'][:300]}"
        return Verdict(vector, "failed", "refused", complaint)
    if "error" in reply:
        return Verdict(vector, "passed")
    if not vector.accept:
        complaint = "the input is invalid, so the reply must be an error"
        return Verdict(vector, "failed", "not refused", complaint, result=reply["result"])
    return _compared(vector, reply["result"])


def _compared(vector: Vector, result: Json) -> Verdict:
    """Of several right answers, the one that is nearest to the result shows the difference."""
    free_sides = "category-sides" not in vector.readings
    found = min(
        (list(differences(right, result, vector.tolerance, free_sides)) for right in vector.accept),
        key=len,
    )
    if not found:
        return Verdict(vector, "passed")
    return Verdict(vector, "failed", "difference", difference=found[0], result=result)
