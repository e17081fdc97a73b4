"""Real Chromium, driven over the pipe of its DevTools protocol."""

import base64
import json
import os
import select
import shutil
import subprocess

CHROMIUM = shutil.which("chromium")
_PATIENCE = 120  # seconds
_FLAGS = "--headless --no-sandbox --disable-gpu --disable-dev-shm-usage --no-first-run --remote-debugging-pipe"
_QUIET = "--disable-background-networking --disable-component-update --host-resolver-rules='MAP * ~NOTFOUND'"


class Browser:
    def __init__(self, folder):
        # Chromium reads commands from descriptor 3, and answers on 4.
        command = f'exec "$0" {_FLAGS} {_QUIET} --user-data-dir="$1" about:blank 3<&0 4>&1 >/dev/null 2>&1'
        self.process = subprocess.Popen(
            ["sh", "-c", command, CHROMIUM, folder / "profile"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.buffer, self.events, self.count, self.session = b"", [], 0, {}
        self.downloads = folder / "downloads"
        self.send("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads), eventsEnabled=True)
        target = self.send("Target.createTarget", url="about:blank")["targetId"]
        self.session = {"sessionId": self.send("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}
        for domain in "Page", "Runtime", "Log", "Network":
            self.send(f"{domain}.enable")

    def close(self):
        self.process.communicate(b'{"id": 0, "method": "Browser.close"}\0', timeout=_PATIENCE)

    def _message(self):
        while b"\0" not in self.buffer:
            assert select.select([self.process.stdout], [], [], _PATIENCE)[0], "Chromium does not answer"
            piece = os.read(self.process.stdout.fileno(), 2**20)
            assert piece, "Chromium has ended"
            self.buffer += piece
        text, self.buffer = self.buffer.split(b"\0", 1)
        message = json.loads(text)
        self.events += [message] if "method" in message else []
        return message

    def send(self, method, **params):
        self.count += 1
        command = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(command).encode() + b"\0")
        self.process.stdin.flush()
        while (message := self._message()).get("id") != self.count:
            pass
        assert "error" not in message, message
        return message["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def open(self, path, width=1200, height=850):
        self.send("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.events = []
        self.send("Page.navigate", url=path.as_uri())
        while not self.seen("Page.loadEventFired"):
            self._message()

    def evaluate(self, expression):
        answer = self.send("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def element(self, selector, action):
        return self.evaluate(f"document.querySelector({json.dumps(selector)}).{action}")

    def press(self, key, code, text=""):
        self.send("Input.dispatchKeyEvent", type="keyDown", key=key, windowsVirtualKeyCode=code, text=text)
        self.send("Input.dispatchKeyEvent", type="keyUp", key=key, windowsVirtualKeyCode=code)

    def type(self, selector, text):
        self.element(selector, "focus()")
        self.element(selector, "select()")
        self.send("Input.insertText", text=text)

    def drag(self, selector, start, end):
        """Drag along an element, between two shares of its width."""
        self.element(selector, "scrollIntoView({block: 'center'})")
        box = self.element(selector, "getBoundingClientRect().toJSON()")
        for kind, share in ("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end):
            place = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}
            self.send("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def download(self, selector):
        """Activate a button by the keyboard, and return the text of the file that it saves."""
        before = len(self.events)
        self.element(selector, "focus()")
        self.press("Enter", 13, "\r")
        while not any(event["params"].get("state") == "completed" for event in self.events[before:]):
            self._message()
        (file,) = self.downloads.iterdir()
        text = file.read_text()
        file.unlink()
        return text

    def screenshot(self, **options):
        return base64.b64decode(self.send("Page.captureScreenshot", **options)["data"])

    @property
    def complaints(self):
        """Everything that reached the console."""
        self.evaluate("0")
        return (
            self.seen("Runtime.exceptionThrown") + self.seen("Runtime.consoleAPICalled") + self.seen("Log.entryAdded")
        )

    @property
    def requests(self):
        urls = (each["request"]["url"] for each in self.seen("Network.requestWillBeSent"))
        return [url for url in urls if not url.startswith("data:")]
