"""A running `projector serve`, as its clients see it, and a real broker."""

import contextlib
import hashlib
import http.client
import json
import re
import socket
import subprocess
from urllib.parse import urlsplit

import paho.mqtt.client as paho
from support import free_port, system_program, until

BASE = "projector/4210x"


class Service:
    def __init__(self, process, name="4210x"):
        self.process, self.url = process, process.stdout.readline().strip()
        assert self.url.startswith("http://"), process.stderr.read()
        self.port, self.path = urlsplit(self.url).port, f"/api/projectors/{name}"

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=40)

    def ask(self, method, path, body=None, **headers):
        """The status and the JSON. A body of bytes goes as it is."""
        with contextlib.closing(self.connect()) as connection:
            data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
            connection.request(method, path, data, {name.replace("_", "-"): value for name, value in headers.items()})
            response = connection.getresponse()
            return response.status, json.loads(response.read())

    def state(self):
        return self.ask("GET", self.path)[1]

    def setting(self, name):
        return self.state()["settings"].get(name)

    def pending(self):
        return self.state()["pending"]

    def change(self, **wishes):
        return self.ask("PATCH", self.path, wishes)

    def post(self, path, body=None):
        return self.ask("POST", f"{self.path}/{path}", body)

    @contextlib.contextmanager
    def events(self):
        def parsed(lines):
            for line in lines:
                if line.startswith(b"event: "):
                    yield line[7:].strip().decode(), json.loads(next(lines)[6:])
                elif line.startswith(b":"):
                    yield "heartbeat", None

        with contextlib.closing(self.connect()) as connection:
            connection.request("GET", "/api/events")
            yield parsed(connection.getresponse())

    def stop(self):
        """What it wrote to stderr."""
        self.process.terminate()
        return self.process.communicate()[1]


def ended(service, request_id):
    """Waits for the end of a request, and gives its outcome for each room."""

    def outcomes():
        by_room = service.ask("GET", f"/api/requests/{request_id}")[1]
        return all(it["outcome"] != "pending" for it in by_room.values()) and by_room

    return until(outcomes, 60)


class Broker:
    """mosquitto on loopback. It keeps nothing over a restart."""

    def __init__(self, folder, settings="allow_anonymous true"):
        self.port, self.config, self.process = free_port(), folder / "mosquitto.conf", None
        self.url = f"mqtt://127.0.0.1:{self.port}"
        # As root it would otherwise become a user who cannot read the test's folder.
        self.config.write_text(
            f"user root\nlog_dest none\nset_tcp_nodelay true\nlistener {self.port} 127.0.0.1\n{settings}\n"
        )

    def start(self):
        self.process = subprocess.Popen([system_program("mosquitto"), "-c", self.config])
        until(self.is_listening)
        return self

    def is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.wait()


class Listener:
    """A client that keeps the latest message of every topic."""

    def __init__(self, broker):
        self.latest, self.client = {}, paho.Client(paho.CallbackAPIVersion.VERSION2)
        self.client.on_connect = lambda client, *_: client.subscribe("#")
        self.client.on_message = lambda _, __, message: self.latest.update({message.topic: message.payload})
        self.client.reconnect_delay_set(1, 1)
        self.client.connect("127.0.0.1", broker.port)
        self.client.loop_start()

    def publish(self, topic, payload, retain=False):
        until(self.client.is_connected)
        self.client.publish(topic, payload, qos=1, retain=retain).wait_for_publish(30)

    def sees(self, topic, payload):
        return until(lambda: self.latest.get(topic) == payload.encode())

    def take(self, topic):
        return until(lambda: self.latest.pop(topic, None)).decode()

    def devices(self):
        return [json.loads(payload) for topic, payload in list(self.latest.items()) if topic.endswith("/config")]

    def close(self):
        self.client.disconnect()
        self.client.loop_stop()


def address_of(process):
    while not (found := re.search(r" on 127\.0\.0\.1:(\d+)", line := process.stdout.readline())):
        assert line, process.stderr.read()
    return int(found[1])


class Plain:
    """A socket with Companion's habits: it stays connected, and puts the digest before every command."""

    def __init__(self, port, password=None):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=10)
        self.greeting = self.line()
        self.digest = hashlib.md5((self.greeting[9:] + password).encode()).hexdigest() if password else ""

    def line(self):
        text = b""
        with contextlib.suppress(ConnectionResetError):
            while (byte := self.socket.recv(1)) not in (b"\r", b""):
                text += byte
        return text.decode()

    def ask(self, command):
        self.socket.sendall(f"{self.digest}%1{command}\r".encode())
        return self.line().removeprefix(f"%1{command[:4].upper()}=")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.socket.close()
