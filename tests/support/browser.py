"""Headless Chromium, driven through its DevTools protocol on a loopback port."""

import asyncio
import base64
import contextlib
import itertools
import os
import signal
import subprocess
import tempfile
from pathlib import Path

import aiohttp

from tests.support.gateway import eventually
from tests.support.shared import need

FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--hide-scrollbars"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--remote-debugging-port=0",
]
KEYS = {"Tab": (9, ""), "Enter": (13, "\r"), " ": (32, " ")}


@contextlib.contextmanager
def chromium():
    """Yield the DevTools port."""
    program = need("chromium", "chromium")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        process = subprocess.Popen(
            [program, *FLAGS, *as_root, f"--user-data-dir={profile}", "about:blank"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            told = Path(profile, "DevToolsActivePort")
            yield int(eventually(lambda: told.exists() and told.read_text().split())[0])
        finally:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


class Tab:
    def __init__(self, socket):
        self._socket, self._ids, self.events = socket, itertools.count(1), []

    async def call(self, method, **params):
        number = next(self._ids)
        await self._socket.send_json({"id": number, "method": method, "params": params})
        while (message := await self._socket.receive_json(timeout=60)).get("id") != number:
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    async def value(self, script):
        answer = await self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    async def size(self, width, height, mobile=False):
        metrics = {"width": width, "height": height, "mobile": mobile, "deviceScaleFactor": 1}
        await self.call("Emulation.setDeviceMetricsOverride", **metrics)

    async def open(self, url):
        await self._loading(self.call("Page.navigate", url=url))

    async def press(self, key):
        code, text = KEYS[key]
        event = {"key": key, "windowsVirtualKeyCode": code, "text": text}
        await self.call("Input.dispatchKeyEvent", type="keyDown", **event)
        if key == " ":  # a box is ticked when the key comes up
            await self.call(
                "Input.dispatchKeyEvent", type="keyUp", key=key, windowsVirtualKeyCode=32
            )

    async def enter(self):
        """Press Enter, and wait for the page that it leads to."""
        await self._loading(self.press("Enter"))

    async def tab_to(self, selector):
        for _ in range(120):
            if await self.value(f"document.activeElement.matches({selector!r})"):
                return
            await self.press("Tab")
        raise AssertionError(f"the Tab key never reaches {selector}")

    async def download(self, folder):
        """Press Enter, and return the file that it saves in an empty folder."""
        await self.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        await self.press("Enter")
        saved = eventually(
            lambda: [
                path
                for path in folder.glob("[!.]*")
                if path.suffix != ".crdownload" and path.stat().st_size
            ]
        )
        return saved[0]

    async def screenshot(self):
        return base64.b64decode((await self.call("Page.captureScreenshot"))["data"])

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    async def _loading(self, action):
        before = len(self.seen("Page.loadEventFired"))
        await action
        async with asyncio.timeout(60):
            while len(self.seen("Page.loadEventFired")) == before:
                self.events.append(await self._socket.receive_json())


@contextlib.asynccontextmanager
async def new_tab(port):
    async with aiohttp.ClientSession() as session:
        reply = await session.put(f"http://127.0.0.1:{port}/json/new")
        address = (await reply.json())["webSocketDebuggerUrl"]
        async with session.ws_connect(address, max_msg_size=0) as socket:
            tab = Tab(socket)
            for domain in ("Page", "Network", "Log"):
                await tab.call(f"{domain}.enable")
            await tab.call("Emulation.setFocusEmulationEnabled", enabled=True)
            yield tab
