"""The time from an edit to its diagnostics."""

import json
import statistics
import subprocess
import time
from typing import Any

from measure import BANC, verify


def latency(source: str) -> float:
    """The median over edits that break the model and mend it by turns."""
    with subprocess.Popen(
        [BANC, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        requests, replies = server.stdin, server.stdout
        assert requests and replies

        def send(**message: Any) -> None:
            body = json.dumps({"jsonrpc": "2.0", **message}).encode()
            requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            requests.flush()

        def receive() -> Any:
            length = int(replies.readline().split()[1])
            return json.loads(replies.read(length + 2))

        send(id=1, method="initialize", params={"capabilities": {}})
        receive()
        send(method="initialized", params={})
        times = []
        for version in range(20):
            is_broken = version % 2 == 1
            text = source.replace("' = ", "' = unknown & ", 1) if is_broken else source
            start = time.perf_counter()
            document = {"uri": "untitled:model", "version": version}
            send(method="textDocument/didChange", params={"textDocument": document, "contentChanges": [{"text": text}]})
            errors = [found for found in receive()["params"]["diagnostics"] if found["severity"] == 1]
            times.append(time.perf_counter() - start)
            verify(len(errors) == is_broken, f"{len(errors)} errors after edit {version}")
        return statistics.median(times)
