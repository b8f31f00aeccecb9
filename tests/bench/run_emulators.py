"""usage: run_emulators.py COUNT    Prints the ports of paced emulators, and runs them until its input ends."""

import sys

from projector import Emulator

if __name__ == "__main__":
    units = [Emulator("4210x", faults=["paced"], listen="127.0.0.1:0") for _ in range(int(sys.argv[1]))]
    print(*(unit.port for unit in units), flush=True)
    sys.stdin.read()
