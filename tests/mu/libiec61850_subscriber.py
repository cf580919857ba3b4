"""Print what libiec61850's SV subscriber makes of a stream: `python libiec61850_subscriber.py IF APPID`."""

import ctypes
import sys
import time
from ctypes import c_bool, c_char_p, c_int32, c_uint16, c_void_p

from vied.station.mms.library import library_path

library = ctypes.CDLL(str(library_path()))


def call(name, result, *arguments):
    function = library[name]
    function.restype = result
    return function(*arguments)


@ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_void_p)
def listen(_subscriber, _parameter, asdu):
    def get(name, result, *index):
        return call(f"SVSubscriber_ASDU_get{name}", result, c_void_p(asdu), *index)

    values = [get("INT32", c_int32, at) for at in range(0, get("DataSize", c_int32), 8)]
    print(
        get("SvId", c_char_p).decode(), get("SmpCnt", c_uint16), get("ConfRev", c_int32), *values, flush=True
    )


receiver = c_void_p(call("SVReceiver_create", c_void_p))
subscriber = c_void_p(call("SVSubscriber_create", c_void_p, None, int(sys.argv[2])))
call("SVReceiver_setInterfaceId", None, receiver, sys.argv[1].encode())
call("SVSubscriber_setListener", None, subscriber, listen, None)
call("SVReceiver_addSubscriber", None, receiver, subscriber)
call("SVReceiver_startThreadless", None, receiver)
call("SVReceiver_tick", c_bool, receiver)  # until this first call, its socket hears every interface
print("ready", file=sys.stderr, flush=True)
while True:
    if not call("SVReceiver_tick", c_bool, receiver):
        time.sleep(0.005)
