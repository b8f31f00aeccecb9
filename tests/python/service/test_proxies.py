"""The manual's blocks for nginx and Caddy, run by those programs."""

import os
import re
import shutil
import socket
import ssl
import subprocess
from http.client import HTTPSConnection
from pathlib import Path

import pytest
from browser import button
from playwright.sync_api import expect
from projector import Emulator
from support import ROOT, commands, free_port, linux_only, system_program, until

pytestmark = linux_only
MANUAL = (ROOT / "docs" / "install.md").read_text()


def nginx(block, port, folder):
    block = block.replace("listen 443", f"listen 127.0.0.1:{port}")
    temporary = "".join(f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    settings = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{settings} http {{ access_log off; {temporary}\n{block} }}")
    program = system_program("nginx")
    shutil.copy(Path("/etc/nginx/proxy_params"), folder)
    return [program, "-e", "stderr", "-c", folder / "nginx.conf"]


def caddy(block, port, folder):
    block = block.replace(":443 {", f":{port} {{\nbind 127.0.0.1")
    (folder / "Caddyfile").write_text(f"{{\nadmin off\nauto_https disable_redirects\n}}\n{block}")
    return [system_program("caddy"), "run", "--config", folder / "Caddyfile"]


@pytest.fixture(params=[nginx, caddy])
def proxy(request, tmp_path):
    processes, port = [], free_port()
    subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    make = [system_program("openssl"), "req", "-x509", "-nodes", "-keyout", "av.key", "-out", "av.pem", *subject]
    subprocess.run(make, cwd=tmp_path, check=True, capture_output=True)

    def is_listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    def start(service, path):
        block = re.search(rf"```{request.param.__name__}\n(.*?)```", MANUAL, re.S)[1]
        block = re.sub(r".*redir .*\n", "", block) if path == "/" else block
        here = {"/projectors/": path, "/etc/ssl": str(tmp_path), "av.example.org": "localhost", "8352": service.port}
        block = re.sub("|".join(here), lambda found: str(here[found[0]]), block)
        env = os.environ | {"XDG_DATA_HOME": str(tmp_path)}
        processes.append(subprocess.Popen(request.param(block, port, tmp_path), env=env))
        until(is_listening)
        return port

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.mark.parametrize("path", ["/", "/projectors/"])
def test_the_page_works_and_other_sites_do_not(serve, proxy, phone, path, tmp_path):
    with Emulator("4210x") as unit:
        port = proxy(serve(unit.port, env={"PROJECTOR_TOKEN": "s3cret"}), path)
        phone.goto(f"https://localhost:{port}{path}")
        phone.get_by_label("Token").fill("s3cret")
        phone.keyboard.press("Enter")
        button(phone, "Mute").tap()
        assert until(lambda: commands(unit)) == ["mute-on"]
        unit.volume = 4
        expect(phone.get_by_role("slider", name="Volume")).to_have_value("4")

        trust = ssl.create_default_context(cafile=tmp_path / "av.pem")
        for origin in ("https://other.example", f"https://localhost:{port + 1}", "null"):
            # Its browser sends anything more than a form could only if the answer to OPTIONS allows that.
            for method, route in [("GET", ""), ("POST", "/toggle/power"), ("OPTIONS", "")]:
                connection = HTTPSConnection("localhost", port, context=trust)
                connection.request(method, f"{path}api/projectors/4210x{route}", headers={"Origin": origin})
                assert connection.getresponse().status == 403, origin
                connection.close()
        assert commands(unit) == []
