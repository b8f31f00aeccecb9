# Generated from spec/ by `cargo regenerate`. Do not edit.
from typing import Literal, TypeVar

from . import choices

_AlertVolume = TypeVar("_AlertVolume", bound=choices.AlertVolume | choices.Unknown | Literal["off", "low", "mid", "high"])
_AspectRatio = TypeVar("_AspectRatio", bound=choices.AspectRatio | choices.Unknown | Literal["original", "4:3", "16:9"])
_AudioSource = TypeVar("_AudioSource", bound=choices.AudioSource | choices.Unknown | Literal["audio-a", "audio-b", "audio-c", "hdmi", "wireless-lan", "microphone", "displayport", "hdmi-b"])
_ClosedCaptions = TypeVar("_ClosedCaptions", bound=choices.ClosedCaptions | choices.Unknown | Literal["off", "cc1", "cc2", "cc3", "cc4"])
_ColorSpace = TypeVar("_ColorSpace", bound=choices.ColorSpace | choices.Unknown | Literal["rgb", "ycbcr", "ypbpr"])
_ColorTemperature = TypeVar("_ColorTemperature", bound=choices.ColorTemperature | choices.Unknown | Literal["low", "mid", "high", "custom"])
_DynamicAperture = TypeVar("_DynamicAperture", bound=choices.DynamicAperture | choices.Unknown | Literal["off", "dynamic", "static", "auto"])
_HSyncPolarity = TypeVar("_HSyncPolarity", bound=choices.HSyncPolarity | choices.Unknown)
_AnyHSyncPolarity = TypeVar("_AnyHSyncPolarity", bound=choices.HSyncPolarity | choices.Unknown | Literal["negative", "positive"])
_LampMode = TypeVar("_LampMode", bound=choices.LampMode | choices.Unknown | Literal["eco", "normal", "dynamic", "extreme-dimming"])
_Language = TypeVar("_Language", bound=choices.Language | choices.Unknown | Literal["english", "german", "french", "italian", "spanish", "polish", "swedish", "dutch", "portuguese", "japanese", "traditional-chinese", "simplified-chinese", "korean", "russian", "arabic"])
_PipLayout = TypeVar("_PipLayout", bound=choices.PipLayout | choices.Unknown | Literal["top-left", "top-right", "bottom-left", "bottom-right"])
_PipSize = TypeVar("_PipSize", bound=choices.PipSize | choices.Unknown | Literal["small", "mid", "large", "half"])
_PipSource = TypeVar("_PipSource", bound=choices.PipSource | choices.Unknown | Literal["vga-a", "vga-b", "hdmi", "s-video", "composite", "wireless-display", "hdmi-b", "component"])
_Power = TypeVar("_Power", bound=choices.Power | choices.Unknown | Literal["standby", "on", "off", True, False])
_AnyPower = TypeVar("_AnyPower", bound=choices.Power | choices.Unknown | Literal["standby", "on", "warming-up", "cooling", "power-saving", "off", True, False])
_PowerSaving = TypeVar("_PowerSaving", bound=choices.PowerSaving | choices.Unknown | Literal["off", "30", 30, "60", 60, "90", 90, "120", 120, "5", 5, "10", 10, "15", 15, "20", 20, "25", 25, "35", 35, "40", 40, "45", 45, "50", 50, "55", 55, "65", 65, "70", 70, "75", 75, "80", 80, "85", 85, "95", 95, "100", 100, "105", 105, "110", 110, "115", 115])
_ProjectorMode = TypeVar("_ProjectorMode", bound=choices.ProjectorMode | choices.Unknown | Literal["front", "front-ceiling", "rear", "rear-ceiling"])
_Source = TypeVar("_Source", bound=choices.Source | choices.Unknown | Literal["vga-a", "vga-ypbpr", "vga-ycbcr", "s-video", "composite", "vga-b", "dvi", "m1-analog", "m1-digital", "m1-ypbpr", "m1-ycbcr", "component", "rca-ycbcr", "card-reader", "wireless", "hdmi", "wireless-display", "usb-display", "usb-viewer", "bnc-analog", "bnc-ypbpr", "bnc-ycbcr", "displayport", "hdmi-b"])
_AnySource = TypeVar("_AnySource", bound=choices.Source | choices.Unknown | Literal["vga-a", "vga-ypbpr", "vga-ycbcr", "s-video", "composite", "none", "vga-b", "dvi", "m1-analog", "m1-digital", "m1-ypbpr", "m1-ycbcr", "component", "rca-ycbcr", "card-reader", "wireless", "hdmi", "wireless-display", "usb-display", "usb-viewer", "bnc-analog", "bnc-ypbpr", "bnc-ycbcr", "displayport", "hdmi-b"])
_VSyncPolarity = TypeVar("_VSyncPolarity", bound=choices.VSyncPolarity | choices.Unknown)
_AnyVSyncPolarity = TypeVar("_AnyVSyncPolarity", bound=choices.VSyncPolarity | choices.Unknown | Literal["negative", "positive"])
_VideoMode = TypeVar("_VideoMode", bound=choices.VideoMode | choices.Unknown | Literal["pc", "movie", "srgb", "game", "custom", "presentation", "bright"])

class Settings:
    """A property for each setting of each built-in model."""

    __slots__ = ()

    @property
    def alert_volume(self) -> choices.AlertVolume | choices.Unknown:
        """Loudness of alert tones.

        - 4210x: off, low, mid, high; set
        """

    @alert_volume.setter
    def alert_volume(self, value: _AlertVolume) -> None: ...

    @property
    def aspect_ratio(self) -> choices.AspectRatio | choices.Unknown:
        """Shape of the picture.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: original, 4:3, 16:9; get, set
        """

    @aspect_ratio.setter
    def aspect_ratio(self, value: _AspectRatio) -> None: ...

    @property
    def audio_source(self) -> choices.AudioSource | choices.Unknown:
        """The sound input.

        - 4210x: audio-a, audio-b, audio-c, hdmi; get, set
        - 4220, 4320: audio-a, audio-b, hdmi, wireless-lan; get, set
        - 4350, s500, s520: audio-a, audio-b, hdmi, microphone, wireless-lan; get, set
        - 7609wu: audio-a, hdmi, displayport; get, set
        - 7700fullhd: audio-a, hdmi, wireless-lan, hdmi-b; get, set
        """

    @audio_source.setter
    def audio_source(self, value: _AudioSource) -> None: ...

    @property
    def auto_keystone(self) -> bool:
        """Automatic keystone correction.

        - 1409x, 1609wx, 4210x, 7609wu, 7700fullhd: off, on; get, set
        """

    @auto_keystone.setter
    def auto_keystone(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def auto_source(self) -> bool:
        """Automatic search for a live input.

        - 1100mp, 1200mp, 1201mp, 1409x, 1609wx, 1800mp, 2300mp, 2400mp, 4100mp, 4210x, 4220, 4320, 4350, 5100mp, 7609wu, 7700fullhd, generic, s500, s520: off, on; set
        """

    @auto_source.setter
    def auto_source(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def brightness(self) -> int:
        """Picture brightness.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, generic, s500, s520: 0 to 100; get, set
        """

    @brightness.setter
    def brightness(self, value: int) -> None: ...

    @property
    def closed_captions(self) -> choices.ClosedCaptions | choices.Unknown:
        """Caption channel.

        - 4210x, 4220, 4320, 4350, 7700fullhd, s500, s520: off, cc1, cc2, cc3, cc4; set
        """

    @closed_captions.setter
    def closed_captions(self, value: _ClosedCaptions) -> None: ...

    @property
    def color_space(self) -> choices.ColorSpace | choices.Unknown:
        """Colour encoding of the input.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: rgb, ycbcr, ypbpr; get, set
        """

    @color_space.setter
    def color_space(self, value: _ColorSpace) -> None: ...

    @property
    def color_temperature(self) -> choices.ColorTemperature | choices.Unknown:
        """White point.

        - 1409x, 1609wx: low, mid, high; get, set
        - 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: low, mid, high, custom; get, set
        """

    @color_temperature.setter
    def color_temperature(self, value: _ColorTemperature) -> None: ...

    @property
    def contrast(self) -> int:
        """Picture contrast.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, generic, s500, s520: 0 to 100; get, set
        """

    @contrast.setter
    def contrast(self, value: int) -> None: ...

    @property
    def degamma(self) -> int:
        """Gamma curve.

        - 1409x, 1609wx: 1 to 4; get, set
        """

    @degamma.setter
    def degamma(self, value: int) -> None: ...

    @property
    def dynamic_aperture(self) -> choices.DynamicAperture | choices.Unknown:
        """Iris control.

        - 7700fullhd: off, dynamic, static, auto; get, set
        """

    @dynamic_aperture.setter
    def dynamic_aperture(self, value: _DynamicAperture) -> None: ...

    @property
    def firmware(self) -> str:
        """Firmware version.

        - 1100mp, 1200mp, 1201mp, 1409x, 1609wx, 1800mp, 2300mp, 2400mp, 4100mp, 4210x, 4220, 4320, 4350, 5100mp, 7609wu, 7700fullhd, generic, s500, s520: text; get
        """

    @property
    def freeze(self) -> bool:
        """Picture frozen.

        - 1100mp, 2300mp, 2400mp, 4100mp, 5100mp: off, on; key only
        - 4220, 4320, 4350, s500, s520: off, on; set
        - 7700fullhd: off, on; get, set
        """

    @freeze.setter
    def freeze(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def h_frequency(self) -> int:
        """Line rate of the input; the width of the reply is assumed.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: 0 to 65535 (kHz); get
        """

    @property
    def h_keystone(self) -> int:
        """Horizontal keystone correction; the document gives no limits.

        - 7700fullhd: -128 to 127; get, set
        """

    @h_keystone.setter
    def h_keystone(self, value: int) -> None: ...

    @property
    def h_position(self) -> int:
        """Horizontal position of an analogue picture; the real limits depend on its resolution.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: 0 to 100; get, set
        """

    @h_position.setter
    def h_position(self, value: int) -> None: ...

    @property
    def h_sync_polarity(self) -> choices.HSyncPolarity | choices.Unknown:
        """Polarity of the horizontal sync.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: negative, positive; get
        """

    @property
    def hide(self) -> bool:
        """Picture blanked.

        - 1100mp, 1200mp, 1201mp, 1800mp, 2300mp, 2400mp, 4100mp, 5100mp: off, on; key only
        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, generic, s500, s520: off, on; get, set
        """

    @hide.setter
    def hide(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def keypad_lock(self) -> bool:
        """Lock on the buttons of the projector.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, generic, s500, s520: off, on; get, set
        """

    @keypad_lock.setter
    def keypad_lock(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def lamp_hours(self) -> int:
        """Time that the lamp has burned.

        - 1100mp, 1200mp, 1201mp, 1409x, 1609wx, 1800mp, 2300mp, 2400mp, 4100mp, 4210x, 4220, 4320, 4350, 5100mp, 7609wu, 7700fullhd, generic, s500, s520: 0 to 65535 (h); get
        """

    @property
    def lamp_mode(self) -> choices.LampMode | choices.Unknown:
        """Lamp power.

        - 1100mp, 1200mp, 1201mp, 1409x, 1609wx, 1800mp, 2300mp, 2400mp, 4100mp, 5100mp, 7609wu, generic: eco, normal; set
        - 4210x, 4220, 4320, 7700fullhd, s500: eco, normal; get, set
        - 4350: eco, normal, dynamic; get, set
        - s520: eco, normal, dynamic, extreme-dimming; get, set
        """

    @lamp_mode.setter
    def lamp_mode(self, value: _LampMode) -> None: ...

    @property
    def language(self) -> choices.Language | choices.Unknown:
        """Menu language.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: english, german, french, italian, spanish, polish, swedish, dutch, portuguese, japanese, traditional-chinese, simplified-chinese, korean, russian, arabic; get, set
        """

    @language.setter
    def language(self, value: _Language) -> None: ...

    @property
    def mute(self) -> bool:
        """Sound muted.

        - 1100mp, 1200mp, 1201mp, 1800mp, 2300mp, 2400mp, 4100mp, 5100mp: off, on; key only
        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, generic, s500, s520: off, on; get, set
        """

    @mute.setter
    def mute(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def operating_hours(self) -> int:
        """Time that the projector has run.

        - 4210x, 4220, 4320, 4350, 7700fullhd, s500, s520: 0 to 65535 (h); get
        """

    @property
    def osd_transparency(self) -> int:
        """Menu transparency.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, s500, s520: 0 to 15; get, set
        - 7700fullhd: 0 to 20; get, set
        """

    @osd_transparency.setter
    def osd_transparency(self, value: int) -> None: ...

    @property
    def pip(self) -> bool:
        """Picture-in-picture.

        - 4100mp, 5100mp: off, on; key only
        - 7700fullhd: off, on; get, set
        """

    @pip.setter
    def pip(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def pip_layout(self) -> choices.PipLayout | choices.Unknown:
        """Corner of the small picture.

        - 7700fullhd: top-left, top-right, bottom-left, bottom-right; get, set
        """

    @pip_layout.setter
    def pip_layout(self, value: _PipLayout) -> None: ...

    @property
    def pip_size(self) -> choices.PipSize | choices.Unknown:
        """Size of the small picture.

        - 7700fullhd: small, mid, large, half; get, set
        """

    @pip_size.setter
    def pip_size(self, value: _PipSize) -> None: ...

    @property
    def pip_source(self) -> choices.PipSource | choices.Unknown:
        """The input in the small picture.

        - 7700fullhd: vga-a, vga-b, hdmi, s-video, composite, wireless-display, hdmi-b, component; get, set
        """

    @pip_source.setter
    def pip_source(self, value: _PipSource) -> None: ...

    @property
    def power(self) -> choices.Power | choices.Unknown:
        """Power state.

        - 1100mp, 1200mp, 1201mp, 1800mp, 2300mp, 2400mp, 4100mp, 5100mp: standby, on, warming-up, cooling, power-saving; get, set
        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, generic, s500, s520: standby, warming-up, on, cooling, power-saving; get, set
        """

    @power.setter
    def power(self, value: _Power) -> None: ...

    @property
    def power_saving(self) -> choices.PowerSaving | choices.Unknown:
        """Time without a signal before the lamp goes off.

        - 4210x, 4220, 4320, 7700fullhd, s500: off, 30, 60, 90, 120 (min); get, set
        - 4350, s520: off, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100, 105, 110, 115, 120 (min); get, set
        """

    @power_saving.setter
    def power_saving(self, value: _PowerSaving) -> None: ...

    @property
    def projector_mode(self) -> choices.ProjectorMode | choices.Unknown:
        """How the projector is mounted.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: front, front-ceiling, rear, rear-ceiling; get, set
        """

    @projector_mode.setter
    def projector_mode(self, value: _ProjectorMode) -> None: ...

    @property
    def quick_shutdown(self) -> bool:
        """Faster cool-down.

        - 4210x, 4220, 4320, 4350, 7700fullhd, s500, s520: off, on; set
        """

    @quick_shutdown.setter
    def quick_shutdown(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def saturation(self) -> int:
        """Colour saturation.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: 0 to 100; get, set
        """

    @saturation.setter
    def saturation(self, value: int) -> None: ...

    @property
    def sharpness(self) -> int:
        """Picture sharpness.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, s500, s520: 0 to 31; get, set
        - 7700fullhd: 0 to 100; get, set
        """

    @sharpness.setter
    def sharpness(self, value: int) -> None: ...

    @property
    def source(self) -> choices.Source | choices.Unknown:
        """The input on show.

        - 1100mp, 1200mp, 1201mp: vga-a, vga-ypbpr, vga-ycbcr, s-video, composite; set
        - 1409x: none, vga-a, vga-b, dvi, s-video, composite; set
        - 1609wx: none, vga-a, vga-b, dvi, s-video, composite; get, set
        - 1800mp: vga-a, vga-b, s-video, composite; set
        - 2300mp, 2400mp: vga-a, s-video, composite; set
        - 4100mp: vga-a, vga-ypbpr, vga-ycbcr, m1-analog, m1-digital, m1-ypbpr, m1-ycbcr, component, rca-ycbcr, s-video, composite, card-reader, wireless; set
        - 4210x, generic: none, vga-a, vga-b, hdmi, s-video, composite; get, set
        - 4220, 4320, s500, s520: none, vga-a, vga-b, hdmi, s-video, composite, wireless-display, usb-display, usb-viewer; get, set
        - 4350: none, vga-a, hdmi, s-video, composite, wireless-display, usb-display, usb-viewer; get, set
        - 5100mp: vga-a, vga-ypbpr, vga-ycbcr, m1-analog, m1-digital, m1-ypbpr, m1-ycbcr, component, rca-ycbcr, s-video, composite, hdmi, bnc-analog, bnc-ypbpr, bnc-ycbcr; set
        - 7609wu: vga-a, vga-b, s-video, composite, component, displayport, hdmi, hdmi-b; get, set
        - 7700fullhd: none, vga-a, vga-b, hdmi, s-video, composite, wireless-display, usb-display, usb-viewer, hdmi-b, component; get, set
        """

    @source.setter
    def source(self, value: _Source) -> None: ...

    @property
    def speaker(self) -> bool:
        """Built-in speaker.

        - 4210x, 4220, 4320, 4350, 7700fullhd, s500: off, on; get, set
        """

    @speaker.setter
    def speaker(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def temperature_alert(self) -> bool:
        """On while the temperature is abnormal.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, generic, s500, s520: off, on; get
        """

    @property
    def tint(self) -> int:
        """Colour tint; a unit may refuse it unless the input is video.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: 0 to 100; get, set
        """

    @tint.setter
    def tint(self, value: int) -> None: ...

    @property
    def v_frequency(self) -> int:
        """Frame rate of the input; the width of the reply is assumed.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: 0 to 65535 (Hz); get
        """

    @property
    def v_keystone(self) -> int:
        """Vertical keystone correction.

        - 1409x, 1609wx: -35 to 40; get, set
        - 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: -128 to 127; get, set
        """

    @v_keystone.setter
    def v_keystone(self, value: int) -> None: ...

    @property
    def v_position(self) -> int:
        """Vertical position of an analogue picture; the real limits depend on its resolution.

        - 1409x, 1609wx, 4210x, 7609wu: -5 to 5; get, set
        - 4220, 4320, 4350, 7700fullhd, s500, s520: 0 to 100; get, set
        """

    @v_position.setter
    def v_position(self, value: int) -> None: ...

    @property
    def v_sync_polarity(self) -> choices.VSyncPolarity | choices.Unknown:
        """Polarity of the vertical sync.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: negative, positive; get
        """

    @property
    def video_mode(self) -> choices.VideoMode | choices.Unknown:
        """Picture preset.

        - 1409x, 1609wx: pc, movie, srgb, game, custom; get, set
        - 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: presentation, bright, movie, srgb, custom; get, set
        """

    @video_mode.setter
    def video_mode(self, value: _VideoMode) -> None: ...

    @property
    def volume(self) -> int:
        """Speaker volume.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, generic, s500, s520: 0 to 20; get, set
        """

    @volume.setter
    def volume(self, value: int) -> None: ...

    @property
    def white_intensity(self) -> int:
        """Boost of white areas.

        - 1409x, 1609wx, 4210x, 4220, 4320, 4350, 7609wu, 7700fullhd, s500, s520: 0 to 10; get, set
        """

    @white_intensity.setter
    def white_intensity(self, value: int) -> None: ...

    @property
    def wireless(self) -> bool:
        """The wireless input.

        - 4220, 4320, 4350, 7700fullhd, s500, s520: off, on; set
        """

    @wireless.setter
    def wireless(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def zoom(self) -> int:
        """Digital zoom step.

        - 1409x, 1609wx, 7609wu: 0 to 10; key only
        - 4210x, 4220, 4320, 4350, 7700fullhd, s500: 0 to 10; get, set
        - s520: 1 to 10; get, set
        """

    @zoom.setter
    def zoom(self, value: int) -> None: ...

class EmulatorSettings:
    """The same from inside, where everything can be read and set."""

    __slots__ = ()

    @property
    def alert_volume(self) -> choices.AlertVolume | choices.Unknown:
        """Loudness of alert tones."""

    @alert_volume.setter
    def alert_volume(self, value: _AlertVolume) -> None: ...

    @property
    def aspect_ratio(self) -> choices.AspectRatio | choices.Unknown:
        """Shape of the picture."""

    @aspect_ratio.setter
    def aspect_ratio(self, value: _AspectRatio) -> None: ...

    @property
    def audio_source(self) -> choices.AudioSource | choices.Unknown:
        """The sound input."""

    @audio_source.setter
    def audio_source(self, value: _AudioSource) -> None: ...

    @property
    def auto_keystone(self) -> bool:
        """Automatic keystone correction."""

    @auto_keystone.setter
    def auto_keystone(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def auto_source(self) -> bool:
        """Automatic search for a live input."""

    @auto_source.setter
    def auto_source(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def brightness(self) -> int:
        """Picture brightness."""

    @brightness.setter
    def brightness(self, value: int) -> None: ...

    @property
    def closed_captions(self) -> choices.ClosedCaptions | choices.Unknown:
        """Caption channel."""

    @closed_captions.setter
    def closed_captions(self, value: _ClosedCaptions) -> None: ...

    @property
    def color_space(self) -> choices.ColorSpace | choices.Unknown:
        """Colour encoding of the input."""

    @color_space.setter
    def color_space(self, value: _ColorSpace) -> None: ...

    @property
    def color_temperature(self) -> choices.ColorTemperature | choices.Unknown:
        """White point."""

    @color_temperature.setter
    def color_temperature(self, value: _ColorTemperature) -> None: ...

    @property
    def contrast(self) -> int:
        """Picture contrast."""

    @contrast.setter
    def contrast(self, value: int) -> None: ...

    @property
    def degamma(self) -> int:
        """Gamma curve."""

    @degamma.setter
    def degamma(self, value: int) -> None: ...

    @property
    def dynamic_aperture(self) -> choices.DynamicAperture | choices.Unknown:
        """Iris control."""

    @dynamic_aperture.setter
    def dynamic_aperture(self, value: _DynamicAperture) -> None: ...

    @property
    def firmware(self) -> str:
        """Firmware version."""

    @firmware.setter
    def firmware(self, value: str) -> None: ...

    @property
    def freeze(self) -> bool:
        """Picture frozen."""

    @freeze.setter
    def freeze(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def h_frequency(self) -> int:
        """Line rate of the input; the width of the reply is assumed."""

    @h_frequency.setter
    def h_frequency(self, value: int) -> None: ...

    @property
    def h_keystone(self) -> int:
        """Horizontal keystone correction; the document gives no limits."""

    @h_keystone.setter
    def h_keystone(self, value: int) -> None: ...

    @property
    def h_position(self) -> int:
        """Horizontal position of an analogue picture; the real limits depend on its resolution."""

    @h_position.setter
    def h_position(self, value: int) -> None: ...

    @property
    def h_sync_polarity(self) -> choices.HSyncPolarity | choices.Unknown:
        """Polarity of the horizontal sync."""

    @h_sync_polarity.setter
    def h_sync_polarity(self, value: _AnyHSyncPolarity) -> None: ...

    @property
    def hide(self) -> bool:
        """Picture blanked."""

    @hide.setter
    def hide(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def keypad_lock(self) -> bool:
        """Lock on the buttons of the projector."""

    @keypad_lock.setter
    def keypad_lock(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def lamp_hours(self) -> int:
        """Time that the lamp has burned."""

    @lamp_hours.setter
    def lamp_hours(self, value: int) -> None: ...

    @property
    def lamp_mode(self) -> choices.LampMode | choices.Unknown:
        """Lamp power."""

    @lamp_mode.setter
    def lamp_mode(self, value: _LampMode) -> None: ...

    @property
    def language(self) -> choices.Language | choices.Unknown:
        """Menu language."""

    @language.setter
    def language(self, value: _Language) -> None: ...

    @property
    def mute(self) -> bool:
        """Sound muted."""

    @mute.setter
    def mute(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def operating_hours(self) -> int:
        """Time that the projector has run."""

    @operating_hours.setter
    def operating_hours(self, value: int) -> None: ...

    @property
    def osd_transparency(self) -> int:
        """Menu transparency."""

    @osd_transparency.setter
    def osd_transparency(self, value: int) -> None: ...

    @property
    def pip(self) -> bool:
        """Picture-in-picture."""

    @pip.setter
    def pip(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def pip_layout(self) -> choices.PipLayout | choices.Unknown:
        """Corner of the small picture."""

    @pip_layout.setter
    def pip_layout(self, value: _PipLayout) -> None: ...

    @property
    def pip_size(self) -> choices.PipSize | choices.Unknown:
        """Size of the small picture."""

    @pip_size.setter
    def pip_size(self, value: _PipSize) -> None: ...

    @property
    def pip_source(self) -> choices.PipSource | choices.Unknown:
        """The input in the small picture."""

    @pip_source.setter
    def pip_source(self, value: _PipSource) -> None: ...

    @property
    def power(self) -> choices.Power | choices.Unknown:
        """Power state."""

    @power.setter
    def power(self, value: _AnyPower) -> None: ...

    @property
    def power_saving(self) -> choices.PowerSaving | choices.Unknown:
        """Time without a signal before the lamp goes off."""

    @power_saving.setter
    def power_saving(self, value: _PowerSaving) -> None: ...

    @property
    def projector_mode(self) -> choices.ProjectorMode | choices.Unknown:
        """How the projector is mounted."""

    @projector_mode.setter
    def projector_mode(self, value: _ProjectorMode) -> None: ...

    @property
    def quick_shutdown(self) -> bool:
        """Faster cool-down."""

    @quick_shutdown.setter
    def quick_shutdown(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def saturation(self) -> int:
        """Colour saturation."""

    @saturation.setter
    def saturation(self, value: int) -> None: ...

    @property
    def sharpness(self) -> int:
        """Picture sharpness."""

    @sharpness.setter
    def sharpness(self, value: int) -> None: ...

    @property
    def source(self) -> choices.Source | choices.Unknown:
        """The input on show."""

    @source.setter
    def source(self, value: _AnySource) -> None: ...

    @property
    def speaker(self) -> bool:
        """Built-in speaker."""

    @speaker.setter
    def speaker(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def temperature_alert(self) -> bool:
        """On while the temperature is abnormal."""

    @temperature_alert.setter
    def temperature_alert(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def tint(self) -> int:
        """Colour tint; a unit may refuse it unless the input is video."""

    @tint.setter
    def tint(self, value: int) -> None: ...

    @property
    def v_frequency(self) -> int:
        """Frame rate of the input; the width of the reply is assumed."""

    @v_frequency.setter
    def v_frequency(self, value: int) -> None: ...

    @property
    def v_keystone(self) -> int:
        """Vertical keystone correction."""

    @v_keystone.setter
    def v_keystone(self, value: int) -> None: ...

    @property
    def v_position(self) -> int:
        """Vertical position of an analogue picture; the real limits depend on its resolution."""

    @v_position.setter
    def v_position(self, value: int) -> None: ...

    @property
    def v_sync_polarity(self) -> choices.VSyncPolarity | choices.Unknown:
        """Polarity of the vertical sync."""

    @v_sync_polarity.setter
    def v_sync_polarity(self, value: _AnyVSyncPolarity) -> None: ...

    @property
    def video_mode(self) -> choices.VideoMode | choices.Unknown:
        """Picture preset."""

    @video_mode.setter
    def video_mode(self, value: _VideoMode) -> None: ...

    @property
    def volume(self) -> int:
        """Speaker volume."""

    @volume.setter
    def volume(self, value: int) -> None: ...

    @property
    def white_intensity(self) -> int:
        """Boost of white areas."""

    @white_intensity.setter
    def white_intensity(self, value: int) -> None: ...

    @property
    def wireless(self) -> bool:
        """The wireless input."""

    @wireless.setter
    def wireless(self, value: bool | Literal["on", "off"]) -> None: ...

    @property
    def zoom(self) -> int:
        """Digital zoom step."""

    @zoom.setter
    def zoom(self, value: int) -> None: ...
