"""`qbxgen devices`."""

from argparse import Namespace
from contextlib import suppress

from qbxgen.errors import QbxError
from qbxgen.runtime.devices import all_devices, choose_device


def run(arguments: Namespace) -> int:
    chosen = None
    with suppress(QbxError):
        chosen = choose_device()
    for device in all_devices():
        state = f"unusable: {device.fault}" if device.fault else f"schedule {device.schedule.name}"
        print(f"{'*' if device is chosen else ' '} {device.address}  {device.kind}  {device}: {state}")
    choose_device()  # if there is none to use, this says why and what to install
    print("* is the default. Choose another by address or by part of its name, in device= or PYOPENCL_CTX.")
    return 0
