"""Home Assistant Core on a thread of the test, with nothing loaded that reaches beyond this computer."""

import asyncio
import threading
from types import SimpleNamespace

from homeassistant import core  # isort: skip  # The others import each other in a circle unless it comes first.
from homeassistant import bootstrap, config_entries, core_config, loader, setup
from homeassistant.helpers import device_registry, entity_registry
from support import until


class Home:
    def __init__(self, folder):
        self.folder, self.hass, self.loop, self.thread = folder, None, None, None
        folder.mkdir()
        (folder / "configuration.yaml").touch()

    def do(self, work):
        return asyncio.run_coroutine_threadsafe(work, self.loop).result(90)

    def start(self, **configuration):
        """A second start in the same folder finds what the first has saved."""
        self.loop = asyncio.new_event_loop()
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self.thread.start()
        self.do(self._start(configuration))

    async def _start(self, configuration):
        hass = self.hass = core.HomeAssistant(str(self.folder))
        hass.config.skip_pip = True
        loader.async_setup(hass)
        hass.config_entries = config_entries.ConfigEntries(hass, configuration)
        await bootstrap.async_load_base_functionality(hass)
        await core_config.async_process_ha_core_config(hass, {"time_zone": "UTC"})
        # Its web server looks for routes to the internet, so these two only count as loaded.
        hass.config.components.add("http")
        hass.config.components.add("file_upload")
        hass.http = SimpleNamespace(register_view=lambda _: None)
        for integration in ("homeassistant", *configuration, *hass.config_entries.async_domains()):
            assert await setup.async_setup_component(hass, integration, configuration)
        await hass.async_start()

    def stop(self):
        """Its loop ends too, or it would warn in the next test of the sockets that it has left open."""
        if not self.hass:
            return
        self.do(self.hass.async_stop(force=True))
        self.loop.call_soon_threadsafe(self.loop.stop)
        self.thread.join()
        self.hass = None

    def connect(self, broker):
        self.add_integration(
            "mqtt",
            broker="127.0.0.1",
            port=broker.port,
            other_settings={"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"},
        )

    def add_integration(self, name, **answers):
        """Fills in its dialog."""
        dialogs = self.hass.config_entries.flow
        dialog = self.do(dialogs.async_init(name, context={"source": "user"}))
        answer = self.do(dialogs.async_configure(dialog["flow_id"], answers))
        assert answer["type"] == "create_entry"
        self.do(self.hass.async_block_till_done())

    def call(self, action, entity, **data):
        domain, name = action.split(".")
        self.do(self.hass.services.async_call(domain, name, {"entity_id": entity, **data}, blocking=True))

    def state(self, entity):
        state = self.hass.states.get(entity)
        return state and state.state

    def shows(self, entity, state):
        until(lambda: self.state(entity) == state, 60)

    def entities(self):
        return dict(entity_registry.async_get(self.hass).entities)

    def devices(self):
        return sorted(device.name for device in device_registry.async_get(self.hass).devices)
