"""A dispatcher of your own, for `cfosr emulate`: each arm takes the biggest object that is well inside its zone.

python3 dispatcher.py 7500
"""

import socket
import sys
from dataclasses import dataclass

# For gantry-line.toml: where along the belt each arm may start a pick, in mm, and whether it is the one for sundries.
ARMS = {"heavy-1": (2000, 3100, False), "heavy-2": (4000, 5100, False), "light": (8000, 9200, True)}
LIGHT_KG = 5
FULL_SIZE = {"gangue": 40, "bag": 90_000, "wire": 300, "wood": 300}


@dataclass
class Item:
    id: str
    crossed: float  # The count at the vision line. Here a count is a millimetre, and the encoder does not wrap.
    y_mm: str
    kind: str
    size: float


class Dispatcher:
    def __init__(self) -> None:
        self.count = 0
        self.items: dict[str, Item] = {}
        self.picks: dict[str, str] = {}

    def answer(self, line: str) -> str:
        match [field.strip() for field in line.split(",")]:
            case ["HELLO", "1"]:
                return "OK,1,example"
            case ["BELT", count]:
                self.count = int(count)
                self.items = {item.id: item for item in self.items.values() if self.count - item.crossed < 10_000}
            case ["OBJ", id, count, x_mm, y_mm, kind, size, *_]:
                self.items.setdefault(id, Item(id, int(count) - float(x_mm), y_mm, kind, float(size)))
            case ["NEXT", arm] if arm in ARMS:
                return self.picks.get(arm) or self.choose(arm)
            case ["DONE", arm, id, _]:
                if self.picks.get(arm, "").startswith(f"PICK,{id},"):
                    del self.picks[arm]
            case ["DOWN" | "UP", _]:
                pass
            case _:
                return "ERR,2,not understood"
        return "OK"

    def choose(self, arm: str) -> str:
        from_mm, to_mm, is_light = ARMS[arm]
        choices = [
            item
            for item in self.items.values()
            if from_mm <= self.count - item.crossed <= to_mm
            and (item.kind != "gangue" or item.size <= LIGHT_KG if is_light else item.kind == "gangue")
        ]
        if not choices:
            return "WAIT"
        best = self.items.pop(max(choices, key=lambda item: item.size / FULL_SIZE[item.kind]).id)
        self.picks[arm] = f"PICK,{best.id},{self.count},{self.count - best.crossed:.1f},{best.y_mm},0,0,{best.kind}"
        return self.picks[arm]


def main() -> None:
    """Serves one connection, and ends with it."""
    with socket.create_server(("127.0.0.1", int(sys.argv[1]))) as server, server.accept()[0] as cell:
        cell.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        dispatcher = Dispatcher()
        for line in cell.makefile(encoding="ascii"):
            cell.sendall(f"{dispatcher.answer(line)}\r\n".encode("ascii"))


if __name__ == "__main__":
    main()
