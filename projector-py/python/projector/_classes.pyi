# Generated from spec/ by `cargo regenerate`. Do not edit.
# mypy: disable-error-code="assignment, misc, override, overload-overlap"
# ruff: noqa: E702, F401
from typing import Generic, Literal, TypeVar, overload

from typing_extensions import Never, NotRequired, TypeAlias, TypedDict

from . import choices as c
from ._async import AsyncProjector
from ._client import Projector
from ._report import Outcome as _Outcome
from ._typed import AsyncKnown, Awaited, ChangeOf, Known, Lacking, OutcomeOf, ReadOnly, Report, Saved, Switch, WriteOnly

_T = TypeVar("_T")
_Power1: TypeAlias = Literal[c.Power.STANDBY, c.Power.ON, c.Power.WARMING_UP, c.Power.COOLING, c.Power.POWER_SAVING] | c.Unknown
_NewPower1: TypeAlias = _Power1 | Literal["standby", "on", "off", True, False]
_Source1: TypeAlias = Literal[c.Source.VGA_A, c.Source.VGA_YPBPR, c.Source.VGA_YCBCR, c.Source.S_VIDEO, c.Source.COMPOSITE] | c.Unknown
_NewSource1: TypeAlias = _Source1 | Literal["vga-a", "vga-ypbpr", "vga-ycbcr", "s-video", "composite"]
_LampMode1: TypeAlias = Literal[c.LampMode.ECO, c.LampMode.NORMAL] | c.Unknown
_NewLampMode1: TypeAlias = _LampMode1 | Literal["eco", "normal"]
_Keys1: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "down", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze", "hide", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "left", "menu", "mute", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "resync", "right", "source-composite", "source-s-video", "source-search", "source-vga-a", "source-vga-ycbcr", "source-vga-ypbpr", "source_composite", "source_s_video", "source_search", "source_vga_a", "source_vga_ycbcr", "source_vga_ypbpr", "up", "v-keystone-down", "v-keystone-up", "v_keystone_down", "v_keystone_up", "video-mode", "video_mode", "volume-down", "volume-up", "volume_down", "volume_up"]
_Numbers1: TypeAlias = Literal["v-keystone", "v_keystone", "volume"]
_Toggles1: TypeAlias = Literal["freeze", "hide", "mute", "power"]
_Readable1: TypeAlias = Literal["firmware", "lamp-hours", "lamp_hours", "power"]
_Names1: TypeAlias = Literal["freeze", "hide", "mute"]
_Change1: TypeAlias = ChangeOf[Literal["power"], _Power1] | ChangeOf[Literal["lamp_hours"], int] | ChangeOf[Literal["firmware"], str] | ChangeOf[Literal["reachable"], bool]
_AnyPower1 = TypeVar("_AnyPower1", bound=_NewPower1)
_Keys2: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "down", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "hide", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "left", "menu", "mute", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "resync", "right", "source-composite", "source-s-video", "source-search", "source-vga-a", "source-vga-ycbcr", "source-vga-ypbpr", "source_composite", "source_s_video", "source_search", "source_vga_a", "source_vga_ycbcr", "source_vga_ypbpr", "up", "v-keystone-down", "v-keystone-up", "v_keystone_down", "v_keystone_up", "video-mode", "video_mode", "volume-down", "volume-up", "volume_down", "volume_up"]
_Toggles2: TypeAlias = Literal["hide", "mute", "power"]
_Power2: TypeAlias = Literal[c.Power.STANDBY, c.Power.WARMING_UP, c.Power.ON, c.Power.COOLING, c.Power.POWER_SAVING] | c.Unknown
_NewPower2: TypeAlias = _Power2 | Literal["standby", "on", "off", True, False]
_Source2: TypeAlias = Literal[c.Source.NONE, c.Source.VGA_A, c.Source.VGA_B, c.Source.DVI, c.Source.S_VIDEO, c.Source.COMPOSITE] | c.Unknown
_NewSource2: TypeAlias = _Source2 | Literal["vga-a", "vga-b", "dvi", "s-video", "composite"]
_VideoMode1: TypeAlias = Literal[c.VideoMode.PC, c.VideoMode.MOVIE, c.VideoMode.SRGB, c.VideoMode.GAME, c.VideoMode.CUSTOM] | c.Unknown
_NewVideoMode1: TypeAlias = _VideoMode1 | Literal["pc", "movie", "srgb", "game", "custom"]
_AspectRatio1: TypeAlias = Literal[c.AspectRatio.ORIGINAL, c.AspectRatio.V4_3, c.AspectRatio.V16_9] | c.Unknown
_NewAspectRatio1: TypeAlias = _AspectRatio1 | Literal["original", "4:3", "16:9"]
_ColorTemperature1: TypeAlias = Literal[c.ColorTemperature.LOW, c.ColorTemperature.MID, c.ColorTemperature.HIGH] | c.Unknown
_NewColorTemperature1: TypeAlias = _ColorTemperature1 | Literal["low", "mid", "high"]
_ColorSpace1: TypeAlias = Literal[c.ColorSpace.RGB, c.ColorSpace.YCBCR, c.ColorSpace.YPBPR] | c.Unknown
_NewColorSpace1: TypeAlias = _ColorSpace1 | Literal["rgb", "ycbcr", "ypbpr"]
_ProjectorMode1: TypeAlias = Literal[c.ProjectorMode.FRONT, c.ProjectorMode.FRONT_CEILING, c.ProjectorMode.REAR, c.ProjectorMode.REAR_CEILING] | c.Unknown
_NewProjectorMode1: TypeAlias = _ProjectorMode1 | Literal["front", "front-ceiling", "rear", "rear-ceiling"]
_Language1: TypeAlias = Literal[c.Language.ENGLISH, c.Language.GERMAN, c.Language.FRENCH, c.Language.ITALIAN, c.Language.SPANISH, c.Language.POLISH, c.Language.SWEDISH, c.Language.DUTCH, c.Language.PORTUGUESE, c.Language.JAPANESE, c.Language.TRADITIONAL_CHINESE, c.Language.SIMPLIFIED_CHINESE, c.Language.KOREAN, c.Language.RUSSIAN, c.Language.ARABIC] | c.Unknown
_NewLanguage1: TypeAlias = _Language1 | Literal["english", "german", "french", "italian", "spanish", "polish", "swedish", "dutch", "portuguese", "japanese", "traditional-chinese", "simplified-chinese", "korean", "russian", "arabic"]
_Names2: TypeAlias = Literal["brightness", "contrast", "degamma", "h-position", "h_position", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-keystone", "v-position", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity"]
_Names3: TypeAlias = Literal["auto-keystone", "auto-source", "auto_keystone", "auto_source", "hide", "keypad-lock", "keypad_lock", "mute"]
_Keys3: TypeAlias = Literal["aspect-ratio", "aspect-ratio-read", "aspect_ratio", "aspect_ratio_read", "auto-keystone-read", "auto-source-off", "auto-source-on", "auto_keystone_read", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "color-space-read", "color-temperature-read", "color_space_read", "color_temperature_read", "contrast-read", "contrast_read", "degamma-read", "degamma_read", "down", "enter", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "h-frequency-read", "h-position-read", "h-sync-polarity-read", "h_frequency_read", "h_position_read", "h_sync_polarity_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "language-read", "language_read", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "osd-transparency-read", "osd_transparency_read", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "projector-mode-read", "projector_mode_read", "resync", "right", "saturation-read", "saturation_read", "sharpness-read", "sharpness_read", "source-composite", "source-dvi", "source-s-video", "source-search", "source-vga-a", "source-vga-b", "source_composite", "source_dvi", "source_s_video", "source_search", "source_vga_a", "source_vga_b", "temperature-alert-read", "temperature_alert_read", "tint-read", "tint_read", "up", "v-frequency-read", "v-keystone-down", "v-keystone-read", "v-keystone-up", "v-position-read", "v-sync-polarity-read", "v_frequency_read", "v_keystone_down", "v_keystone_read", "v_keystone_up", "v_position_read", "v_sync_polarity_read", "video-mode", "video-mode-read", "video_mode", "video_mode_read", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up", "white-intensity-read", "white_intensity_read", "zoom-in", "zoom-out", "zoom_in", "zoom_out"]
_Writes1: TypeAlias = Literal["auto-keystone-write", "auto_keystone_write", "brightness-write", "brightness_write", "change-password", "change_password", "color-space-write", "color-temperature-write", "color_space_write", "color_temperature_write", "contrast-write", "contrast_write", "degamma-write", "degamma_write", "h-position-write", "h_position_write", "language-write", "language_write", "osd-transparency-write", "osd_transparency_write", "password", "projector-mode-write", "projector_mode_write", "saturation-write", "saturation_write", "sharpness-write", "sharpness_write", "tint-write", "tint_write", "v-position-write", "v_position_write", "volume-write", "volume_write", "white-intensity-write", "white_intensity_write"]
_Numbers2: TypeAlias = Literal["brightness", "contrast", "degamma", "h-position", "h_position", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-keystone", "v-position", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity", "zoom"]
_Toggles3: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-keystone", "auto_keystone", "hide", "keypad-lock", "keypad_lock", "mute", "power", "video-mode", "video_mode"]
_Readable2: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-keystone", "auto_keystone", "brightness", "color-space", "color-temperature", "color_space", "color_temperature", "contrast", "degamma", "firmware", "h-frequency", "h-position", "h-sync-polarity", "h_frequency", "h_position", "h_sync_polarity", "hide", "keypad-lock", "keypad_lock", "lamp-hours", "lamp_hours", "language", "mute", "osd-transparency", "osd_transparency", "power", "projector-mode", "projector_mode", "saturation", "sharpness", "temperature-alert", "temperature_alert", "tint", "v-frequency", "v-keystone", "v-position", "v-sync-polarity", "v_frequency", "v_keystone", "v_position", "v_sync_polarity", "video-mode", "video_mode", "volume", "white-intensity", "white_intensity"]
_HSyncPolarity1: TypeAlias = Literal[c.HSyncPolarity.NEGATIVE, c.HSyncPolarity.POSITIVE] | c.Unknown
_VSyncPolarity1: TypeAlias = Literal[c.VSyncPolarity.NEGATIVE, c.VSyncPolarity.POSITIVE] | c.Unknown
_Names4: TypeAlias = Literal["brightness", "contrast", "degamma", "h-frequency", "h-position", "h_frequency", "h_position", "lamp-hours", "lamp_hours", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-frequency", "v-keystone", "v-position", "v_frequency", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity"]
_Names5: TypeAlias = Literal["auto-keystone", "auto_keystone", "hide", "keypad-lock", "keypad_lock", "mute", "temperature-alert", "temperature_alert"]
_Names6: TypeAlias = Literal["auto-keystone", "auto_keystone", "hide", "keypad-lock", "keypad_lock", "mute"]
_Change2: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "degamma", "v_keystone", "h_position", "v_position", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours"], int] | ChangeOf[Literal["mute", "hide", "auto_keystone", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode1] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature1] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_AnyPower2 = TypeVar("_AnyPower2", bound=_NewPower2)
_AnyVideoMode1 = TypeVar("_AnyVideoMode1", bound=_NewVideoMode1)
_AnyAspectRatio1 = TypeVar("_AnyAspectRatio1", bound=_NewAspectRatio1)
_AnyColorTemperature1 = TypeVar("_AnyColorTemperature1", bound=_NewColorTemperature1)
_AnyColorSpace1 = TypeVar("_AnyColorSpace1", bound=_NewColorSpace1)
_AnyProjectorMode1 = TypeVar("_AnyProjectorMode1", bound=_NewProjectorMode1)
_AnyLanguage1 = TypeVar("_AnyLanguage1", bound=_NewLanguage1)
_Keys4: TypeAlias = Literal["aspect-ratio", "aspect-ratio-read", "aspect_ratio", "aspect_ratio_read", "auto-keystone-read", "auto-source-off", "auto-source-on", "auto_keystone_read", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "color-space-read", "color-temperature-read", "color_space_read", "color_temperature_read", "contrast-read", "contrast_read", "degamma-read", "degamma_read", "down", "enter", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "h-frequency-read", "h-position-read", "h-sync-polarity-read", "h_frequency_read", "h_position_read", "h_sync_polarity_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "language-read", "language_read", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "osd-transparency-read", "osd_transparency_read", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "projector-mode-read", "projector_mode_read", "resync", "right", "saturation-read", "saturation_read", "sharpness-read", "sharpness_read", "source-composite", "source-dvi", "source-read", "source-s-video", "source-search", "source-vga-a", "source-vga-b", "source_composite", "source_dvi", "source_read", "source_s_video", "source_search", "source_vga_a", "source_vga_b", "temperature-alert-read", "temperature_alert_read", "tint-read", "tint_read", "up", "v-frequency-read", "v-keystone-down", "v-keystone-read", "v-keystone-up", "v-position-read", "v-sync-polarity-read", "v_frequency_read", "v_keystone_down", "v_keystone_read", "v_keystone_up", "v_position_read", "v_sync_polarity_read", "video-mode", "video-mode-read", "video_mode", "video_mode_read", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up", "white-intensity-read", "white_intensity_read", "zoom-in", "zoom-out", "zoom_in", "zoom_out"]
_Readable3: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-keystone", "auto_keystone", "brightness", "color-space", "color-temperature", "color_space", "color_temperature", "contrast", "degamma", "firmware", "h-frequency", "h-position", "h-sync-polarity", "h_frequency", "h_position", "h_sync_polarity", "hide", "keypad-lock", "keypad_lock", "lamp-hours", "lamp_hours", "language", "mute", "osd-transparency", "osd_transparency", "power", "projector-mode", "projector_mode", "saturation", "sharpness", "source", "temperature-alert", "temperature_alert", "tint", "v-frequency", "v-keystone", "v-position", "v-sync-polarity", "v_frequency", "v_keystone", "v_position", "v_sync_polarity", "video-mode", "video_mode", "volume", "white-intensity", "white_intensity"]
_Change3: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source2] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "degamma", "v_keystone", "h_position", "v_position", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours"], int] | ChangeOf[Literal["mute", "hide", "auto_keystone", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode1] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature1] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_AnySource1 = TypeVar("_AnySource1", bound=_NewSource2)
_Source3: TypeAlias = Literal[c.Source.VGA_A, c.Source.VGA_B, c.Source.S_VIDEO, c.Source.COMPOSITE] | c.Unknown
_NewSource3: TypeAlias = _Source3 | Literal["vga-a", "vga-b", "s-video", "composite"]
_Keys5: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "down", "enter", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "h-keystone-down", "h-keystone-up", "h_keystone_down", "h_keystone_up", "hide", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "left", "menu", "mute", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "resync", "right", "source-composite", "source-s-video", "source-search", "source-vga-a", "source-vga-b", "source_composite", "source_s_video", "source_search", "source_vga_a", "source_vga_b", "up", "v-keystone-down", "v-keystone-up", "v_keystone_down", "v_keystone_up", "video-mode", "video_mode", "volume-down", "volume-up", "volume_down", "volume_up", "zoom-in", "zoom-out", "zoom_in", "zoom_out"]
_Numbers3: TypeAlias = Literal["h-keystone", "h_keystone", "v-keystone", "v_keystone", "volume", "zoom"]
_Source4: TypeAlias = Literal[c.Source.VGA_A, c.Source.S_VIDEO, c.Source.COMPOSITE] | c.Unknown
_NewSource4: TypeAlias = _Source4 | Literal["vga-a", "s-video", "composite"]
_Keys6: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "down", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze", "hide", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "left", "menu", "mute", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "resync", "right", "source-composite", "source-s-video", "source-search", "source-vga-a", "source_composite", "source_s_video", "source_search", "source_vga_a", "up", "v-keystone-down", "v-keystone-up", "v_keystone_down", "v_keystone_up", "video-mode", "video_mode", "volume-down", "volume-up", "volume_down", "volume_up"]
_Keys7: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "down", "enter", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze", "h-keystone-down", "h-keystone-up", "h_keystone_down", "h_keystone_up", "hide", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "left", "menu", "mute", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "resync", "right", "source-composite", "source-s-video", "source-search", "source-vga-a", "source_composite", "source_s_video", "source_search", "source_vga_a", "up", "v-keystone-down", "v-keystone-up", "v_keystone_down", "v_keystone_up", "video-mode", "video_mode", "volume-down", "volume-up", "volume_down", "volume_up", "zoom-in", "zoom-out", "zoom_in", "zoom_out"]
_Source5: TypeAlias = Literal[c.Source.VGA_A, c.Source.VGA_YPBPR, c.Source.VGA_YCBCR, c.Source.M1_ANALOG, c.Source.M1_DIGITAL, c.Source.M1_YPBPR, c.Source.M1_YCBCR, c.Source.COMPONENT, c.Source.RCA_YCBCR, c.Source.S_VIDEO, c.Source.COMPOSITE, c.Source.CARD_READER, c.Source.WIRELESS] | c.Unknown
_NewSource5: TypeAlias = _Source5 | Literal["vga-a", "vga-ypbpr", "vga-ycbcr", "m1-analog", "m1-digital", "m1-ypbpr", "m1-ycbcr", "component", "rca-ycbcr", "s-video", "composite", "card-reader", "wireless"]
_Keys8: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "card-reader-normal", "card-reader-preview", "card-reader-rotate", "card-reader-slide-show", "card_reader_normal", "card_reader_preview", "card_reader_rotate", "card_reader_slide_show", "down", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze", "h-keystone-down", "h-keystone-up", "h_keystone_down", "h_keystone_up", "hide", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "left", "menu", "mute", "pip", "pip-swap", "pip_swap", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "resync", "right", "source-card-reader", "source-component", "source-composite", "source-m1-analog", "source-m1-digital", "source-m1-ycbcr", "source-m1-ypbpr", "source-rca-ycbcr", "source-s-video", "source-search", "source-vga-a", "source-vga-ycbcr", "source-vga-ypbpr", "source-wireless", "source_card_reader", "source_component", "source_composite", "source_m1_analog", "source_m1_digital", "source_m1_ycbcr", "source_m1_ypbpr", "source_rca_ycbcr", "source_s_video", "source_search", "source_vga_a", "source_vga_ycbcr", "source_vga_ypbpr", "source_wireless", "up", "v-keystone-down", "v-keystone-up", "v_keystone_down", "v_keystone_up", "video-mode", "video_mode", "volume-down", "volume-up", "volume_down", "volume_up", "zoom-in", "zoom-out", "zoom_in", "zoom_out"]
_Toggles4: TypeAlias = Literal["freeze", "hide", "mute", "pip", "power"]
_Names7: TypeAlias = Literal["freeze", "hide", "mute", "pip"]
_Source6: TypeAlias = Literal[c.Source.NONE, c.Source.VGA_A, c.Source.VGA_B, c.Source.HDMI, c.Source.S_VIDEO, c.Source.COMPOSITE] | c.Unknown
_NewSource6: TypeAlias = _Source6 | Literal["vga-a", "vga-b", "hdmi", "s-video", "composite"]
_VideoMode2: TypeAlias = Literal[c.VideoMode.PRESENTATION, c.VideoMode.BRIGHT, c.VideoMode.MOVIE, c.VideoMode.SRGB, c.VideoMode.CUSTOM] | c.Unknown
_NewVideoMode2: TypeAlias = _VideoMode2 | Literal["presentation", "bright", "movie", "srgb", "custom"]
_ColorTemperature2: TypeAlias = Literal[c.ColorTemperature.LOW, c.ColorTemperature.MID, c.ColorTemperature.HIGH, c.ColorTemperature.CUSTOM] | c.Unknown
_NewColorTemperature2: TypeAlias = _ColorTemperature2 | Literal["low", "mid", "high", "custom"]
_AudioSource1: TypeAlias = Literal[c.AudioSource.AUDIO_A, c.AudioSource.AUDIO_B, c.AudioSource.AUDIO_C, c.AudioSource.HDMI] | c.Unknown
_NewAudioSource1: TypeAlias = _AudioSource1 | Literal["audio-a", "audio-b", "audio-c", "hdmi"]
_AlertVolume1: TypeAlias = Literal[c.AlertVolume.OFF, c.AlertVolume.LOW, c.AlertVolume.MID, c.AlertVolume.HIGH] | c.Unknown
_NewAlertVolume1: TypeAlias = _AlertVolume1 | Literal["off", "low", "mid", "high"]
_ClosedCaptions1: TypeAlias = Literal[c.ClosedCaptions.OFF, c.ClosedCaptions.CC1, c.ClosedCaptions.CC2, c.ClosedCaptions.CC3, c.ClosedCaptions.CC4] | c.Unknown
_NewClosedCaptions1: TypeAlias = _ClosedCaptions1 | Literal["off", "cc1", "cc2", "cc3", "cc4"]
_PowerSaving1: TypeAlias = Literal[c.PowerSaving.OFF, c.PowerSaving.V30, c.PowerSaving.V60, c.PowerSaving.V90, c.PowerSaving.V120] | c.Unknown
_NewPowerSaving1: TypeAlias = _PowerSaving1 | Literal["off", "30", 30, "60", 60, "90", 90, "120", 120]
_Names8: TypeAlias = Literal["brightness", "contrast", "h-position", "h_position", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-keystone", "v-position", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity", "zoom"]
_Names9: TypeAlias = Literal["auto-keystone", "auto-source", "auto_keystone", "auto_source", "hide", "keypad-lock", "keypad_lock", "mute", "quick-shutdown", "quick_shutdown", "speaker"]
_Keys9: TypeAlias = Literal["aspect-ratio", "aspect-ratio-read", "aspect_ratio", "aspect_ratio_read", "audio-source-read", "audio_source_read", "auto-keystone-read", "auto-source-off", "auto-source-on", "auto_keystone_read", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "color-space-read", "color-temperature-read", "color_space_read", "color_temperature_read", "contrast-read", "contrast_read", "down", "enter", "exit-lockup", "exit_lockup", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "h-frequency-read", "h-position-read", "h-sync-polarity-read", "h_frequency_read", "h_position_read", "h_sync_polarity_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp-mode-read", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "lamp_mode_read", "language-read", "language_read", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "operating-hours-read", "operating_hours_read", "osd-transparency-read", "osd_transparency_read", "password-delete", "password-off", "password_delete", "password_off", "power-off", "power-on", "power-read", "power-saving-read", "power_off", "power_on", "power_read", "power_saving_read", "projector-mode-read", "projector_mode_read", "resync", "right", "saturation-read", "saturation_read", "sharpness-read", "sharpness_read", "source-composite", "source-hdmi", "source-read", "source-s-video", "source-search", "source-vga-a", "source-vga-b", "source_composite", "source_hdmi", "source_read", "source_s_video", "source_search", "source_vga_a", "source_vga_b", "speaker-read", "speaker_read", "temperature-alert-read", "temperature_alert_read", "tint-read", "tint_read", "up", "v-frequency-read", "v-keystone-down", "v-keystone-read", "v-keystone-up", "v-position-read", "v-sync-polarity-read", "v_frequency_read", "v_keystone_down", "v_keystone_read", "v_keystone_up", "v_position_read", "v_sync_polarity_read", "video-mode", "video-mode-read", "video_mode", "video_mode_read", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up", "white-intensity-read", "white_intensity_read", "zoom-in", "zoom-out", "zoom-read", "zoom_in", "zoom_out", "zoom_read"]
_Writes2: TypeAlias = Literal["alert-volume-write", "alert_volume_write", "audio-source-write", "audio_source_write", "auto-keystone-write", "auto_keystone_write", "brightness-write", "brightness_write", "change-password", "change_password", "closed-captions-write", "closed_captions_write", "color-space-write", "color-temperature-write", "color_space_write", "color_temperature_write", "contrast-write", "contrast_write", "h-position-write", "h_position_write", "language-write", "language_write", "osd-transparency-write", "osd_transparency_write", "password", "power-saving-write", "power_saving_write", "projector-mode-write", "projector_mode_write", "quick-shutdown-write", "quick_shutdown_write", "saturation-write", "saturation_write", "sharpness-write", "sharpness_write", "speaker-write", "speaker_write", "tint-write", "tint_write", "v-position-write", "v_position_write", "volume-write", "volume_write", "white-intensity-write", "white_intensity_write"]
_Numbers4: TypeAlias = Literal["brightness", "contrast", "h-position", "h_position", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-keystone", "v-position", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity", "zoom"]
_Toggles5: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-keystone", "auto_keystone", "hide", "keypad-lock", "keypad_lock", "lamp-mode", "lamp_mode", "mute", "power", "speaker", "video-mode", "video_mode"]
_Readable4: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "audio-source", "audio_source", "auto-keystone", "auto_keystone", "brightness", "color-space", "color-temperature", "color_space", "color_temperature", "contrast", "firmware", "h-frequency", "h-position", "h-sync-polarity", "h_frequency", "h_position", "h_sync_polarity", "hide", "keypad-lock", "keypad_lock", "lamp-hours", "lamp-mode", "lamp_hours", "lamp_mode", "language", "mute", "operating-hours", "operating_hours", "osd-transparency", "osd_transparency", "power", "power-saving", "power_saving", "projector-mode", "projector_mode", "saturation", "sharpness", "source", "speaker", "temperature-alert", "temperature_alert", "tint", "v-frequency", "v-keystone", "v-position", "v-sync-polarity", "v_frequency", "v_keystone", "v_position", "v_sync_polarity", "video-mode", "video_mode", "volume", "white-intensity", "white_intensity", "zoom"]
_Names10: TypeAlias = Literal["brightness", "contrast", "h-frequency", "h-position", "h_frequency", "h_position", "lamp-hours", "lamp_hours", "operating-hours", "operating_hours", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-frequency", "v-keystone", "v-position", "v_frequency", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity", "zoom"]
_Names11: TypeAlias = Literal["auto-keystone", "auto_keystone", "hide", "keypad-lock", "keypad_lock", "mute", "speaker", "temperature-alert", "temperature_alert"]
_Names12: TypeAlias = Literal["auto-keystone", "auto_keystone", "hide", "keypad-lock", "keypad_lock", "mute", "speaker"]
_Change4: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source6] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "v_keystone", "h_position", "v_position", "zoom", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours", "operating_hours"], int] | ChangeOf[Literal["mute", "hide", "auto_keystone", "speaker", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode2] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature2] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["audio_source"], _AudioSource1] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["power_saving"], _PowerSaving1] | ChangeOf[Literal["lamp_mode"], _LampMode1] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_AnySource2 = TypeVar("_AnySource2", bound=_NewSource6)
_AnyVideoMode2 = TypeVar("_AnyVideoMode2", bound=_NewVideoMode2)
_AnyColorTemperature2 = TypeVar("_AnyColorTemperature2", bound=_NewColorTemperature2)
_AnyAudioSource1 = TypeVar("_AnyAudioSource1", bound=_NewAudioSource1)
_AnyPowerSaving1 = TypeVar("_AnyPowerSaving1", bound=_NewPowerSaving1)
_AnyLampMode1 = TypeVar("_AnyLampMode1", bound=_NewLampMode1)
_Source7: TypeAlias = Literal[c.Source.NONE, c.Source.VGA_A, c.Source.VGA_B, c.Source.HDMI, c.Source.S_VIDEO, c.Source.COMPOSITE, c.Source.WIRELESS_DISPLAY, c.Source.USB_DISPLAY, c.Source.USB_VIEWER] | c.Unknown
_NewSource7: TypeAlias = _Source7 | Literal["vga-a", "vga-b", "hdmi", "s-video", "composite", "wireless-display", "usb-display", "usb-viewer"]
_AudioSource2: TypeAlias = Literal[c.AudioSource.AUDIO_A, c.AudioSource.AUDIO_B, c.AudioSource.HDMI, c.AudioSource.WIRELESS_LAN] | c.Unknown
_NewAudioSource2: TypeAlias = _AudioSource2 | Literal["audio-a", "audio-b", "hdmi", "wireless-lan"]
_Names13: TypeAlias = Literal["auto-source", "auto_source", "freeze", "hide", "keypad-lock", "keypad_lock", "mute", "quick-shutdown", "quick_shutdown", "speaker", "wireless"]
_Keys10: TypeAlias = Literal["aspect-ratio", "aspect-ratio-read", "aspect_ratio", "aspect_ratio_read", "audio-source-read", "audio_source_read", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "color-space-read", "color-temperature-read", "color_space_read", "color_temperature_read", "contrast-read", "contrast_read", "down", "enter", "exit-lockup", "exit_lockup", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze-off", "freeze-on", "freeze_off", "freeze_on", "h-frequency-read", "h-position-read", "h-sync-polarity-read", "h_frequency_read", "h_position_read", "h_sync_polarity_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp-mode-read", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "lamp_mode_read", "language-read", "language_read", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "operating-hours-read", "operating_hours_read", "osd-transparency-read", "osd_transparency_read", "password-delete", "password-off", "password_delete", "password_off", "power-off", "power-on", "power-read", "power-saving-read", "power_off", "power_on", "power_read", "power_saving_read", "projector-mode-read", "projector_mode_read", "resync", "right", "saturation-read", "saturation_read", "sharpness-read", "sharpness_read", "source-composite", "source-hdmi", "source-read", "source-s-video", "source-search", "source-usb-display", "source-usb-viewer", "source-vga-a", "source-vga-b", "source-wireless-display", "source_composite", "source_hdmi", "source_read", "source_s_video", "source_search", "source_usb_display", "source_usb_viewer", "source_vga_a", "source_vga_b", "source_wireless_display", "speaker-read", "speaker_read", "temperature-alert-read", "temperature_alert_read", "tint-read", "tint_read", "up", "v-frequency-read", "v-keystone-down", "v-keystone-read", "v-keystone-up", "v-position-read", "v-sync-polarity-read", "v_frequency_read", "v_keystone_down", "v_keystone_read", "v_keystone_up", "v_position_read", "v_sync_polarity_read", "video-mode", "video-mode-read", "video_mode", "video_mode_read", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up", "white-intensity-read", "white_intensity_read", "wireless-off", "wireless-on", "wireless_off", "wireless_on", "zoom-in", "zoom-out", "zoom-read", "zoom_in", "zoom_out", "zoom_read"]
_Writes3: TypeAlias = Literal["audio-source-write", "audio_source_write", "brightness-write", "brightness_write", "change-password", "change_password", "closed-captions-write", "closed_captions_write", "color-space-write", "color-temperature-write", "color_space_write", "color_temperature_write", "contrast-write", "contrast_write", "h-position-write", "h_position_write", "language-write", "language_write", "osd-transparency-write", "osd_transparency_write", "password", "power-saving-write", "power_saving_write", "projector-mode-write", "projector_mode_write", "quick-shutdown-write", "quick_shutdown_write", "saturation-write", "saturation_write", "sharpness-write", "sharpness_write", "speaker-write", "speaker_write", "tint-write", "tint_write", "v-position-write", "v_position_write", "volume-write", "volume_write", "white-intensity-write", "white_intensity_write"]
_Toggles6: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "hide", "keypad-lock", "keypad_lock", "lamp-mode", "lamp_mode", "mute", "power", "speaker", "video-mode", "video_mode"]
_Readable5: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "audio-source", "audio_source", "brightness", "color-space", "color-temperature", "color_space", "color_temperature", "contrast", "firmware", "h-frequency", "h-position", "h-sync-polarity", "h_frequency", "h_position", "h_sync_polarity", "hide", "keypad-lock", "keypad_lock", "lamp-hours", "lamp-mode", "lamp_hours", "lamp_mode", "language", "mute", "operating-hours", "operating_hours", "osd-transparency", "osd_transparency", "power", "power-saving", "power_saving", "projector-mode", "projector_mode", "saturation", "sharpness", "source", "speaker", "temperature-alert", "temperature_alert", "tint", "v-frequency", "v-keystone", "v-position", "v-sync-polarity", "v_frequency", "v_keystone", "v_position", "v_sync_polarity", "video-mode", "video_mode", "volume", "white-intensity", "white_intensity", "zoom"]
_Names14: TypeAlias = Literal["hide", "keypad-lock", "keypad_lock", "mute", "speaker", "temperature-alert", "temperature_alert"]
_Names15: TypeAlias = Literal["hide", "keypad-lock", "keypad_lock", "mute", "speaker"]
_Change5: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source7] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "v_keystone", "h_position", "v_position", "zoom", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours", "operating_hours"], int] | ChangeOf[Literal["mute", "hide", "speaker", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode2] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature2] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["audio_source"], _AudioSource2] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["power_saving"], _PowerSaving1] | ChangeOf[Literal["lamp_mode"], _LampMode1] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_AnySource3 = TypeVar("_AnySource3", bound=_NewSource7)
_AnyAudioSource2 = TypeVar("_AnyAudioSource2", bound=_NewAudioSource2)
_Source8: TypeAlias = Literal[c.Source.NONE, c.Source.VGA_A, c.Source.HDMI, c.Source.S_VIDEO, c.Source.COMPOSITE, c.Source.WIRELESS_DISPLAY, c.Source.USB_DISPLAY, c.Source.USB_VIEWER] | c.Unknown
_NewSource8: TypeAlias = _Source8 | Literal["vga-a", "hdmi", "s-video", "composite", "wireless-display", "usb-display", "usb-viewer"]
_AudioSource3: TypeAlias = Literal[c.AudioSource.AUDIO_A, c.AudioSource.AUDIO_B, c.AudioSource.HDMI, c.AudioSource.MICROPHONE, c.AudioSource.WIRELESS_LAN] | c.Unknown
_NewAudioSource3: TypeAlias = _AudioSource3 | Literal["audio-a", "audio-b", "hdmi", "microphone", "wireless-lan"]
_PowerSaving2: TypeAlias = Literal[c.PowerSaving.OFF, c.PowerSaving.V5, c.PowerSaving.V10, c.PowerSaving.V15, c.PowerSaving.V20, c.PowerSaving.V25, c.PowerSaving.V30, c.PowerSaving.V35, c.PowerSaving.V40, c.PowerSaving.V45, c.PowerSaving.V50, c.PowerSaving.V55, c.PowerSaving.V60, c.PowerSaving.V65, c.PowerSaving.V70, c.PowerSaving.V75, c.PowerSaving.V80, c.PowerSaving.V85, c.PowerSaving.V90, c.PowerSaving.V95, c.PowerSaving.V100, c.PowerSaving.V105, c.PowerSaving.V110, c.PowerSaving.V115, c.PowerSaving.V120] | c.Unknown
_NewPowerSaving2: TypeAlias = _PowerSaving2 | Literal["off", "5", 5, "10", 10, "15", 15, "20", 20, "25", 25, "30", 30, "35", 35, "40", 40, "45", 45, "50", 50, "55", 55, "60", 60, "65", 65, "70", 70, "75", 75, "80", 80, "85", 85, "90", 90, "95", 95, "100", 100, "105", 105, "110", 110, "115", 115, "120", 120]
_LampMode2: TypeAlias = Literal[c.LampMode.ECO, c.LampMode.NORMAL, c.LampMode.DYNAMIC] | c.Unknown
_NewLampMode2: TypeAlias = _LampMode2 | Literal["eco", "normal"]
_Keys11: TypeAlias = Literal["aspect-ratio", "aspect-ratio-read", "aspect_ratio", "aspect_ratio_read", "audio-source-read", "audio_source_read", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "color-space-read", "color-temperature-read", "color_space_read", "color_temperature_read", "contrast-read", "contrast_read", "down", "enter", "exit-lockup", "exit_lockup", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze-off", "freeze-on", "freeze_off", "freeze_on", "h-frequency-read", "h-position-read", "h-sync-polarity-read", "h_frequency_read", "h_position_read", "h_sync_polarity_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp-mode-read", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "lamp_mode_read", "language-read", "language_read", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "operating-hours-read", "operating_hours_read", "osd-transparency-read", "osd_transparency_read", "password-delete", "password-off", "password_delete", "password_off", "power-off", "power-on", "power-read", "power-saving-read", "power_off", "power_on", "power_read", "power_saving_read", "projector-mode-read", "projector_mode_read", "resync", "right", "saturation-read", "saturation_read", "sharpness-read", "sharpness_read", "source-composite", "source-hdmi", "source-read", "source-s-video", "source-search", "source-usb-display", "source-usb-viewer", "source-vga-a", "source-wireless-display", "source_composite", "source_hdmi", "source_read", "source_s_video", "source_search", "source_usb_display", "source_usb_viewer", "source_vga_a", "source_wireless_display", "speaker-read", "speaker_read", "temperature-alert-read", "temperature_alert_read", "tint-read", "tint_read", "up", "v-frequency-read", "v-keystone-down", "v-keystone-read", "v-keystone-up", "v-position-read", "v-sync-polarity-read", "v_frequency_read", "v_keystone_down", "v_keystone_read", "v_keystone_up", "v_position_read", "v_sync_polarity_read", "video-mode", "video-mode-read", "video_mode", "video_mode_read", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up", "white-intensity-read", "white_intensity_read", "wireless-off", "wireless-on", "wireless_off", "wireless_on", "zoom-in", "zoom-out", "zoom-read", "zoom_in", "zoom_out", "zoom_read"]
_Change6: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source8] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "v_keystone", "h_position", "v_position", "zoom", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours", "operating_hours"], int] | ChangeOf[Literal["mute", "hide", "speaker", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode2] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature2] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["audio_source"], _AudioSource3] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["power_saving"], _PowerSaving2] | ChangeOf[Literal["lamp_mode"], _LampMode2] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_AnySource4 = TypeVar("_AnySource4", bound=_NewSource8)
_AnyAudioSource3 = TypeVar("_AnyAudioSource3", bound=_NewAudioSource3)
_AnyPowerSaving2 = TypeVar("_AnyPowerSaving2", bound=_NewPowerSaving2)
_AnyLampMode2 = TypeVar("_AnyLampMode2", bound=_NewLampMode2)
_Source9: TypeAlias = Literal[c.Source.VGA_A, c.Source.VGA_YPBPR, c.Source.VGA_YCBCR, c.Source.M1_ANALOG, c.Source.M1_DIGITAL, c.Source.M1_YPBPR, c.Source.M1_YCBCR, c.Source.COMPONENT, c.Source.RCA_YCBCR, c.Source.S_VIDEO, c.Source.COMPOSITE, c.Source.HDMI, c.Source.BNC_ANALOG, c.Source.BNC_YPBPR, c.Source.BNC_YCBCR] | c.Unknown
_NewSource9: TypeAlias = _Source9 | Literal["vga-a", "vga-ypbpr", "vga-ycbcr", "m1-analog", "m1-digital", "m1-ypbpr", "m1-ycbcr", "component", "rca-ycbcr", "s-video", "composite", "hdmi", "bnc-analog", "bnc-ypbpr", "bnc-ycbcr"]
_Keys12: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "down", "enter", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze", "h-keystone-down", "h-keystone-up", "h_keystone_down", "h_keystone_up", "hide", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "left", "menu", "mute", "pip", "pip-swap", "pip_swap", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "resync", "right", "source-bnc-analog", "source-bnc-ycbcr", "source-bnc-ypbpr", "source-component", "source-composite", "source-hdmi", "source-m1-analog", "source-m1-digital", "source-m1-ycbcr", "source-m1-ypbpr", "source-rca-ycbcr", "source-s-video", "source-search", "source-vga-a", "source-vga-ycbcr", "source-vga-ypbpr", "source_bnc_analog", "source_bnc_ycbcr", "source_bnc_ypbpr", "source_component", "source_composite", "source_hdmi", "source_m1_analog", "source_m1_digital", "source_m1_ycbcr", "source_m1_ypbpr", "source_rca_ycbcr", "source_s_video", "source_search", "source_vga_a", "source_vga_ycbcr", "source_vga_ypbpr", "up", "v-keystone-down", "v-keystone-up", "v_keystone_down", "v_keystone_up", "video-mode", "video_mode", "volume-down", "volume-up", "volume_down", "volume_up", "zoom-in", "zoom-out", "zoom_in", "zoom_out"]
_Source10: TypeAlias = Literal[c.Source.VGA_A, c.Source.VGA_B, c.Source.S_VIDEO, c.Source.COMPOSITE, c.Source.COMPONENT, c.Source.DISPLAYPORT, c.Source.HDMI, c.Source.HDMI_B] | c.Unknown
_NewSource10: TypeAlias = _Source10 | Literal["vga-a", "vga-b", "s-video", "composite", "component", "displayport", "hdmi", "hdmi-b"]
_AudioSource4: TypeAlias = Literal[c.AudioSource.AUDIO_A, c.AudioSource.HDMI, c.AudioSource.DISPLAYPORT] | c.Unknown
_NewAudioSource4: TypeAlias = _AudioSource4 | Literal["audio-a", "hdmi", "displayport"]
_Names16: TypeAlias = Literal["brightness", "contrast", "h-position", "h_position", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-keystone", "v-position", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity"]
_Keys13: TypeAlias = Literal["aspect-ratio", "aspect-ratio-read", "aspect_ratio", "aspect_ratio_read", "audio-source-read", "audio_source_read", "auto-keystone-read", "auto-source-off", "auto-source-on", "auto_keystone_read", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "color-space-read", "color-temperature-read", "color_space_read", "color_temperature_read", "contrast-read", "contrast_read", "down", "enter", "exit-lockup", "exit_lockup", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "h-frequency-read", "h-keystone-down", "h-keystone-up", "h-position-read", "h-sync-polarity-read", "h_frequency_read", "h_keystone_down", "h_keystone_up", "h_position_read", "h_sync_polarity_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "language-read", "language_read", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "osd-transparency-read", "osd_transparency_read", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "projector-mode-read", "projector_mode_read", "resync", "right", "saturation-read", "saturation_read", "sharpness-read", "sharpness_read", "source-component", "source-composite", "source-displayport", "source-hdmi", "source-hdmi-b", "source-read", "source-s-video", "source-search", "source-vga-a", "source-vga-b", "source_component", "source_composite", "source_displayport", "source_hdmi", "source_hdmi_b", "source_read", "source_s_video", "source_search", "source_vga_a", "source_vga_b", "temperature-alert-read", "temperature_alert_read", "tint-read", "tint_read", "up", "v-frequency-read", "v-keystone-down", "v-keystone-read", "v-keystone-up", "v-position-read", "v-sync-polarity-read", "v_frequency_read", "v_keystone_down", "v_keystone_read", "v_keystone_up", "v_position_read", "v_sync_polarity_read", "video-mode", "video-mode-read", "video_mode", "video_mode_read", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up", "white-intensity-read", "white_intensity_read", "zoom-in", "zoom-out", "zoom_in", "zoom_out"]
_Writes4: TypeAlias = Literal["audio-source-write", "audio_source_write", "auto-keystone-write", "auto_keystone_write", "brightness-write", "brightness_write", "change-password", "change_password", "color-space-write", "color-temperature-write", "color_space_write", "color_temperature_write", "contrast-write", "contrast_write", "h-position-write", "h_position_write", "language-write", "language_write", "osd-transparency-write", "osd_transparency_write", "password", "projector-mode-write", "projector_mode_write", "saturation-write", "saturation_write", "sharpness-write", "sharpness_write", "tint-write", "tint_write", "v-position-write", "v_position_write", "volume-write", "volume_write", "white-intensity-write", "white_intensity_write"]
_Numbers5: TypeAlias = Literal["brightness", "contrast", "h-keystone", "h-position", "h_keystone", "h_position", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-keystone", "v-position", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity", "zoom"]
_Readable6: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "audio-source", "audio_source", "auto-keystone", "auto_keystone", "brightness", "color-space", "color-temperature", "color_space", "color_temperature", "contrast", "firmware", "h-frequency", "h-position", "h-sync-polarity", "h_frequency", "h_position", "h_sync_polarity", "hide", "keypad-lock", "keypad_lock", "lamp-hours", "lamp_hours", "language", "mute", "osd-transparency", "osd_transparency", "power", "projector-mode", "projector_mode", "saturation", "sharpness", "source", "temperature-alert", "temperature_alert", "tint", "v-frequency", "v-keystone", "v-position", "v-sync-polarity", "v_frequency", "v_keystone", "v_position", "v_sync_polarity", "video-mode", "video_mode", "volume", "white-intensity", "white_intensity"]
_Names17: TypeAlias = Literal["brightness", "contrast", "h-frequency", "h-position", "h_frequency", "h_position", "lamp-hours", "lamp_hours", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-frequency", "v-keystone", "v-position", "v_frequency", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity"]
_Change7: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source10] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "v_keystone", "h_position", "v_position", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours"], int] | ChangeOf[Literal["mute", "hide", "auto_keystone", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode2] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature2] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["audio_source"], _AudioSource4] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_AnySource5 = TypeVar("_AnySource5", bound=_NewSource10)
_AnyAudioSource4 = TypeVar("_AnyAudioSource4", bound=_NewAudioSource4)
_Source11: TypeAlias = Literal[c.Source.NONE, c.Source.VGA_A, c.Source.VGA_B, c.Source.HDMI, c.Source.S_VIDEO, c.Source.COMPOSITE, c.Source.WIRELESS_DISPLAY, c.Source.USB_DISPLAY, c.Source.USB_VIEWER, c.Source.HDMI_B, c.Source.COMPONENT] | c.Unknown
_NewSource11: TypeAlias = _Source11 | Literal["vga-a", "vga-b", "hdmi", "s-video", "composite", "wireless-display", "usb-display", "usb-viewer", "hdmi-b", "component"]
_PipSource1: TypeAlias = Literal[c.PipSource.VGA_A, c.PipSource.VGA_B, c.PipSource.HDMI, c.PipSource.S_VIDEO, c.PipSource.COMPOSITE, c.PipSource.WIRELESS_DISPLAY, c.PipSource.HDMI_B, c.PipSource.COMPONENT] | c.Unknown
_NewPipSource1: TypeAlias = _PipSource1 | Literal["vga-a", "vga-b", "hdmi", "s-video", "composite", "wireless-display", "hdmi-b", "component"]
_PipLayout1: TypeAlias = Literal[c.PipLayout.TOP_LEFT, c.PipLayout.TOP_RIGHT, c.PipLayout.BOTTOM_LEFT, c.PipLayout.BOTTOM_RIGHT] | c.Unknown
_NewPipLayout1: TypeAlias = _PipLayout1 | Literal["top-left", "top-right", "bottom-left", "bottom-right"]
_PipSize1: TypeAlias = Literal[c.PipSize.SMALL, c.PipSize.MID, c.PipSize.LARGE, c.PipSize.HALF] | c.Unknown
_NewPipSize1: TypeAlias = _PipSize1 | Literal["small", "mid", "large", "half"]
_DynamicAperture1: TypeAlias = Literal[c.DynamicAperture.OFF, c.DynamicAperture.DYNAMIC, c.DynamicAperture.STATIC, c.DynamicAperture.AUTO] | c.Unknown
_NewDynamicAperture1: TypeAlias = _DynamicAperture1 | Literal["off", "dynamic", "static", "auto"]
_AudioSource5: TypeAlias = Literal[c.AudioSource.AUDIO_A, c.AudioSource.HDMI, c.AudioSource.WIRELESS_LAN, c.AudioSource.HDMI_B] | c.Unknown
_NewAudioSource5: TypeAlias = _AudioSource5 | Literal["audio-a", "hdmi", "wireless-lan", "hdmi-b"]
_Names18: TypeAlias = Literal["brightness", "contrast", "h-keystone", "h-position", "h_keystone", "h_position", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-keystone", "v-position", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity", "zoom"]
_Names19: TypeAlias = Literal["auto-keystone", "auto-source", "auto_keystone", "auto_source", "freeze", "hide", "keypad-lock", "keypad_lock", "mute", "pip", "quick-shutdown", "quick_shutdown", "speaker", "wireless"]
_Keys14: TypeAlias = Literal["aspect-ratio", "aspect-ratio-read", "aspect_ratio", "aspect_ratio_read", "audio-source-read", "audio_source_read", "auto-keystone-read", "auto-source-off", "auto-source-on", "auto_keystone_read", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "color-space-read", "color-temperature-read", "color_space_read", "color_temperature_read", "contrast-read", "contrast_read", "down", "dynamic-aperture-read", "dynamic_aperture_read", "enter", "exit-lockup", "exit_lockup", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze-off", "freeze-on", "freeze-read", "freeze_off", "freeze_on", "freeze_read", "h-frequency-read", "h-keystone-down", "h-keystone-read", "h-keystone-up", "h-position-read", "h-sync-polarity-read", "h_frequency_read", "h_keystone_down", "h_keystone_read", "h_keystone_up", "h_position_read", "h_sync_polarity_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp-mode-read", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "lamp_mode_read", "language-read", "language_read", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "operating-hours-read", "operating_hours_read", "osd-transparency-read", "osd_transparency_read", "password-delete", "password-off", "password_delete", "password_off", "pip-layout-read", "pip-off", "pip-on", "pip-read", "pip-size-read", "pip-source-read", "pip-swap", "pip_layout_read", "pip_off", "pip_on", "pip_read", "pip_size_read", "pip_source_read", "pip_swap", "power-off", "power-on", "power-read", "power-saving-read", "power_off", "power_on", "power_read", "power_saving_read", "projector-mode-read", "projector_mode_read", "resync", "right", "saturation-read", "saturation_read", "sharpness-read", "sharpness_read", "source-component", "source-composite", "source-hdmi", "source-hdmi-b", "source-read", "source-s-video", "source-search", "source-usb-display", "source-usb-viewer", "source-vga-a", "source-vga-b", "source-wireless-display", "source_component", "source_composite", "source_hdmi", "source_hdmi_b", "source_read", "source_s_video", "source_search", "source_usb_display", "source_usb_viewer", "source_vga_a", "source_vga_b", "source_wireless_display", "speaker-read", "speaker_read", "temperature-alert-read", "temperature_alert_read", "tint-read", "tint_read", "up", "v-frequency-read", "v-keystone-down", "v-keystone-read", "v-keystone-up", "v-position-read", "v-sync-polarity-read", "v_frequency_read", "v_keystone_down", "v_keystone_read", "v_keystone_up", "v_position_read", "v_sync_polarity_read", "video-mode", "video-mode-read", "video_mode", "video_mode_read", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up", "white-intensity-read", "white_intensity_read", "wireless-off", "wireless-on", "wireless_off", "wireless_on", "zoom-in", "zoom-out", "zoom-read", "zoom_in", "zoom_out", "zoom_read"]
_Writes5: TypeAlias = Literal["audio-source-write", "audio_source_write", "auto-keystone-write", "auto_keystone_write", "brightness-write", "brightness_write", "change-password", "change_password", "closed-captions-write", "closed_captions_write", "color-space-write", "color-temperature-write", "color_space_write", "color_temperature_write", "contrast-write", "contrast_write", "dynamic-aperture-write", "dynamic_aperture_write", "h-position-write", "h_position_write", "language-write", "language_write", "osd-transparency-write", "osd_transparency_write", "password", "pip-layout-write", "pip-size-write", "pip-source-write", "pip_layout_write", "pip_size_write", "pip_source_write", "power-saving-write", "power_saving_write", "projector-mode-write", "projector_mode_write", "quick-shutdown-write", "quick_shutdown_write", "saturation-write", "saturation_write", "sharpness-write", "sharpness_write", "speaker-write", "speaker_write", "tint-write", "tint_write", "v-position-write", "v_position_write", "volume-write", "volume_write", "white-intensity-write", "white_intensity_write"]
_Toggles7: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-keystone", "auto_keystone", "freeze", "hide", "keypad-lock", "keypad_lock", "lamp-mode", "lamp_mode", "mute", "pip", "power", "speaker", "video-mode", "video_mode"]
_Readable7: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "audio-source", "audio_source", "auto-keystone", "auto_keystone", "brightness", "color-space", "color-temperature", "color_space", "color_temperature", "contrast", "dynamic-aperture", "dynamic_aperture", "firmware", "freeze", "h-frequency", "h-keystone", "h-position", "h-sync-polarity", "h_frequency", "h_keystone", "h_position", "h_sync_polarity", "hide", "keypad-lock", "keypad_lock", "lamp-hours", "lamp-mode", "lamp_hours", "lamp_mode", "language", "mute", "operating-hours", "operating_hours", "osd-transparency", "osd_transparency", "pip", "pip-layout", "pip-size", "pip-source", "pip_layout", "pip_size", "pip_source", "power", "power-saving", "power_saving", "projector-mode", "projector_mode", "saturation", "sharpness", "source", "speaker", "temperature-alert", "temperature_alert", "tint", "v-frequency", "v-keystone", "v-position", "v-sync-polarity", "v_frequency", "v_keystone", "v_position", "v_sync_polarity", "video-mode", "video_mode", "volume", "white-intensity", "white_intensity", "zoom"]
_Names20: TypeAlias = Literal["brightness", "contrast", "h-frequency", "h-keystone", "h-position", "h_frequency", "h_keystone", "h_position", "lamp-hours", "lamp_hours", "operating-hours", "operating_hours", "osd-transparency", "osd_transparency", "saturation", "sharpness", "tint", "v-frequency", "v-keystone", "v-position", "v_frequency", "v_keystone", "v_position", "volume", "white-intensity", "white_intensity", "zoom"]
_Names21: TypeAlias = Literal["auto-keystone", "auto_keystone", "freeze", "hide", "keypad-lock", "keypad_lock", "mute", "pip", "speaker", "temperature-alert", "temperature_alert"]
_Names22: TypeAlias = Literal["auto-keystone", "auto_keystone", "freeze", "hide", "keypad-lock", "keypad_lock", "mute", "pip", "speaker"]
_Change8: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source11] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "h_keystone", "v_keystone", "h_position", "v_position", "zoom", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours", "operating_hours"], int] | ChangeOf[Literal["mute", "hide", "freeze", "auto_keystone", "pip", "speaker", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode2] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature2] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["pip_source"], _PipSource1] | ChangeOf[Literal["pip_layout"], _PipLayout1] | ChangeOf[Literal["pip_size"], _PipSize1] | ChangeOf[Literal["dynamic_aperture"], _DynamicAperture1] | ChangeOf[Literal["audio_source"], _AudioSource5] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["power_saving"], _PowerSaving1] | ChangeOf[Literal["lamp_mode"], _LampMode1] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_AnySource6 = TypeVar("_AnySource6", bound=_NewSource11)
_AnyPipSource1 = TypeVar("_AnyPipSource1", bound=_NewPipSource1)
_AnyPipLayout1 = TypeVar("_AnyPipLayout1", bound=_NewPipLayout1)
_AnyPipSize1 = TypeVar("_AnyPipSize1", bound=_NewPipSize1)
_AnyDynamicAperture1 = TypeVar("_AnyDynamicAperture1", bound=_NewDynamicAperture1)
_AnyAudioSource5 = TypeVar("_AnyAudioSource5", bound=_NewAudioSource5)
_Names23: TypeAlias = Literal["brightness", "contrast", "volume"]
_Names24: TypeAlias = Literal["auto-source", "auto_source", "hide", "keypad-lock", "keypad_lock", "mute"]
_Keys15: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "contrast-read", "contrast_read", "down", "enter", "firmware-read", "firmware_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-eco", "lamp-mode-normal", "lamp_hours_read", "lamp_mode_eco", "lamp_mode_normal", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "power-off", "power-on", "power-read", "power_off", "power_on", "power_read", "resync", "right", "source-composite", "source-hdmi", "source-read", "source-s-video", "source-search", "source-vga-a", "source-vga-b", "source_composite", "source_hdmi", "source_read", "source_s_video", "source_search", "source_vga_a", "source_vga_b", "temperature-alert-read", "temperature_alert_read", "up", "v-keystone-down", "v-keystone-up", "v_keystone_down", "v_keystone_up", "video-mode", "video_mode", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up"]
_Writes6: TypeAlias = Literal["brightness-write", "brightness_write", "contrast-write", "contrast_write", "volume-write", "volume_write"]
_Numbers6: TypeAlias = Literal["brightness", "contrast", "v-keystone", "v_keystone", "volume"]
_Toggles8: TypeAlias = Literal["hide", "keypad-lock", "keypad_lock", "mute", "power"]
_Readable8: TypeAlias = Literal["brightness", "contrast", "firmware", "hide", "keypad-lock", "keypad_lock", "lamp-hours", "lamp_hours", "mute", "power", "source", "temperature-alert", "temperature_alert", "volume"]
_Names25: TypeAlias = Literal["brightness", "contrast", "lamp-hours", "lamp_hours", "volume"]
_Names26: TypeAlias = Literal["hide", "keypad-lock", "keypad_lock", "mute", "temperature-alert", "temperature_alert"]
_Names27: TypeAlias = Literal["hide", "keypad-lock", "keypad_lock", "mute"]
_Change9: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source6] | ChangeOf[Literal["volume", "brightness", "contrast", "lamp_hours"], int] | ChangeOf[Literal["mute", "hide", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["firmware"], str]
_Change10: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source7] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "v_keystone", "h_position", "v_position", "zoom", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours", "operating_hours"], int] | ChangeOf[Literal["mute", "hide", "speaker", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode2] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature2] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["audio_source"], _AudioSource3] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["power_saving"], _PowerSaving1] | ChangeOf[Literal["lamp_mode"], _LampMode1] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_LampMode3: TypeAlias = Literal[c.LampMode.ECO, c.LampMode.NORMAL, c.LampMode.DYNAMIC, c.LampMode.EXTREME_DIMMING] | c.Unknown
_NewLampMode3: TypeAlias = _LampMode3 | Literal["eco", "normal", "dynamic", "extreme-dimming"]
_Names28: TypeAlias = Literal["auto-source", "auto_source", "freeze", "hide", "keypad-lock", "keypad_lock", "mute", "quick-shutdown", "quick_shutdown", "wireless"]
_Keys16: TypeAlias = Literal["aspect-ratio", "aspect-ratio-read", "aspect_ratio", "aspect_ratio_read", "audio-source-read", "audio_source_read", "auto-source-off", "auto-source-on", "auto_source_off", "auto_source_on", "brightness-read", "brightness_read", "color-space-read", "color-temperature-read", "color_space_read", "color_temperature_read", "contrast-read", "contrast_read", "down", "enter", "exit-lockup", "exit_lockup", "factory-reset", "factory_reset", "firmware-read", "firmware_read", "freeze-off", "freeze-on", "freeze_off", "freeze_on", "h-frequency-read", "h-position-read", "h-sync-polarity-read", "h_frequency_read", "h_position_read", "h_sync_polarity_read", "hide-off", "hide-on", "hide-read", "hide_off", "hide_on", "hide_read", "keypad-lock-off", "keypad-lock-on", "keypad-lock-read", "keypad_lock_off", "keypad_lock_on", "keypad_lock_read", "lamp-hours-read", "lamp-mode-dynamic", "lamp-mode-eco", "lamp-mode-extreme-dimming", "lamp-mode-normal", "lamp-mode-read", "lamp_hours_read", "lamp_mode_dynamic", "lamp_mode_eco", "lamp_mode_extreme_dimming", "lamp_mode_normal", "lamp_mode_read", "language-read", "language_read", "left", "menu", "mute-off", "mute-on", "mute-read", "mute_off", "mute_on", "mute_read", "operating-hours-read", "operating_hours_read", "osd-transparency-read", "osd_transparency_read", "password-delete", "password-off", "password_delete", "password_off", "power-off", "power-on", "power-read", "power-saving-read", "power_off", "power_on", "power_read", "power_saving_read", "projector-mode-read", "projector_mode_read", "resync", "right", "saturation-read", "saturation_read", "sharpness-read", "sharpness_read", "source-composite", "source-hdmi", "source-read", "source-s-video", "source-search", "source-usb-display", "source-usb-viewer", "source-vga-a", "source-vga-b", "source-wireless-display", "source_composite", "source_hdmi", "source_read", "source_s_video", "source_search", "source_usb_display", "source_usb_viewer", "source_vga_a", "source_vga_b", "source_wireless_display", "temperature-alert-read", "temperature_alert_read", "tint-read", "tint_read", "up", "v-frequency-read", "v-keystone-down", "v-keystone-read", "v-keystone-up", "v-position-read", "v-sync-polarity-read", "v_frequency_read", "v_keystone_down", "v_keystone_read", "v_keystone_up", "v_position_read", "v_sync_polarity_read", "video-mode", "video-mode-read", "video_mode", "video_mode_read", "volume-down", "volume-read", "volume-up", "volume_down", "volume_read", "volume_up", "white-intensity-read", "white_intensity_read", "wireless-off", "wireless-on", "wireless_off", "wireless_on", "zoom-in", "zoom-out", "zoom-read", "zoom_in", "zoom_out", "zoom_read"]
_Writes7: TypeAlias = Literal["audio-source-write", "audio_source_write", "brightness-write", "brightness_write", "change-password", "change_password", "closed-captions-write", "closed_captions_write", "color-space-write", "color-temperature-write", "color_space_write", "color_temperature_write", "contrast-write", "contrast_write", "h-position-write", "h_position_write", "language-write", "language_write", "osd-transparency-write", "osd_transparency_write", "password", "power-saving-write", "power_saving_write", "projector-mode-write", "projector_mode_write", "quick-shutdown-write", "quick_shutdown_write", "saturation-write", "saturation_write", "sharpness-write", "sharpness_write", "tint-write", "tint_write", "v-position-write", "v_position_write", "volume-write", "volume_write", "white-intensity-write", "white_intensity_write"]
_Toggles9: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "hide", "keypad-lock", "keypad_lock", "mute", "power", "video-mode", "video_mode"]
_Readable9: TypeAlias = Literal["aspect-ratio", "aspect_ratio", "audio-source", "audio_source", "brightness", "color-space", "color-temperature", "color_space", "color_temperature", "contrast", "firmware", "h-frequency", "h-position", "h-sync-polarity", "h_frequency", "h_position", "h_sync_polarity", "hide", "keypad-lock", "keypad_lock", "lamp-hours", "lamp-mode", "lamp_hours", "lamp_mode", "language", "mute", "operating-hours", "operating_hours", "osd-transparency", "osd_transparency", "power", "power-saving", "power_saving", "projector-mode", "projector_mode", "saturation", "sharpness", "source", "temperature-alert", "temperature_alert", "tint", "v-frequency", "v-keystone", "v-position", "v-sync-polarity", "v_frequency", "v_keystone", "v_position", "v_sync_polarity", "video-mode", "video_mode", "volume", "white-intensity", "white_intensity", "zoom"]
_Change11: TypeAlias = ChangeOf[Literal["power"], _Power2] | ChangeOf[Literal["source"], _Source7] | ChangeOf[Literal["volume", "brightness", "contrast", "saturation", "sharpness", "tint", "white_intensity", "v_keystone", "h_position", "v_position", "zoom", "osd_transparency", "h_frequency", "v_frequency", "lamp_hours", "operating_hours"], int] | ChangeOf[Literal["mute", "hide", "keypad_lock", "temperature_alert", "reachable"], bool] | ChangeOf[Literal["video_mode"], _VideoMode2] | ChangeOf[Literal["aspect_ratio"], _AspectRatio1] | ChangeOf[Literal["color_temperature"], _ColorTemperature2] | ChangeOf[Literal["color_space"], _ColorSpace1] | ChangeOf[Literal["projector_mode"], _ProjectorMode1] | ChangeOf[Literal["audio_source"], _AudioSource3] | ChangeOf[Literal["language"], _Language1] | ChangeOf[Literal["power_saving"], _PowerSaving2] | ChangeOf[Literal["lamp_mode"], _LampMode3] | ChangeOf[Literal["h_sync_polarity"], _HSyncPolarity1] | ChangeOf[Literal["v_sync_polarity"], _VSyncPolarity1] | ChangeOf[Literal["firmware"], str]
_AnyLampMode3 = TypeVar("_AnyLampMode3", bound=_NewLampMode3)

class _Set1(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower1) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource1) -> _T: ...
    @overload
    def set(self, setting: Literal["auto-source", "auto_source"], value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply1(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower1 = ..., source: _NewSource1 = ..., auto_source: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Get1:
    @overload
    def get(self, setting: Literal["power"]) -> _Power1: ...
    @overload
    def get(self, setting: Literal["lamp-hours", "lamp_hours"]) -> int: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle1:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power1 | None: ...
    @overload
    def toggle(self, setting: _Names1) -> bool | None: ...

class _AsyncGet1:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power1: ...
    @overload
    async def get(self, setting: Literal["lamp-hours", "lamp_hours"]) -> int: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle1:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power1 | None: ...
    @overload
    async def toggle(self, setting: _Names1) -> bool | None: ...

class _Status1(TypedDict):
    """What `status` gives."""
    power: _Power1 | None
    lamp_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings1(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower1
    source: _NewSource1
    auto_source: Switch
    lamp_mode: _NewLampMode1

class _Report1(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power1]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source1]: ...
    @overload
    def __getitem__(self, setting: Literal["auto-source", "auto_source"], /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasPower1:
    @property
    def power(self) -> _Power1:
        """Power state: standby, on, warming-up, cooling, power-saving."""
    @power.setter
    def power(self, value: _AnyPower1) -> None: ...

class _Limits1:
    source: WriteOnly[_NewSource1]
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    mute: Lacking; hide: Lacking; freeze: Lacking; volume: Lacking; video_mode: Lacking; aspect_ratio: Lacking; brightness: Lacking; contrast: Lacking; saturation: Lacking; sharpness: Lacking; tint: Lacking; color_temperature: Lacking; color_space: Lacking; white_intensity: Lacking; degamma: Lacking; projector_mode: Lacking; auto_keystone: Lacking; v_keystone: Lacking; h_position: Lacking; v_position: Lacking; zoom: Lacking; language: Lacking; osd_transparency: Lacking; keypad_lock: Lacking; h_frequency: Lacking; v_frequency: Lacking; h_sync_polarity: Lacking; v_sync_polarity: Lacking; temperature_alert: Lacking; pip: Lacking; audio_source: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Toggle2:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power1 | None: ...
    @overload
    def toggle(self, setting: Literal["hide", "mute"]) -> bool | None: ...

class _AsyncToggle2:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power1 | None: ...
    @overload
    async def toggle(self, setting: Literal["hide", "mute"]) -> bool | None: ...

class _Set2(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource2) -> _T: ...
    @overload
    def set(self, setting: _Names2, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names3, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["video-mode", "video_mode"], value: _NewVideoMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["aspect-ratio", "aspect_ratio"], value: _NewAspectRatio1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-temperature", "color_temperature"], value: _NewColorTemperature1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-space", "color_space"], value: _NewColorSpace1) -> _T: ...
    @overload
    def set(self, setting: Literal["projector-mode", "projector_mode"], value: _NewProjectorMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["language"], value: _NewLanguage1) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply2(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource2 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., video_mode: _NewVideoMode1 = ..., aspect_ratio: _NewAspectRatio1 = ..., brightness: int = ..., contrast: int = ..., saturation: int = ..., sharpness: int = ..., tint: int = ..., color_temperature: _NewColorTemperature1 = ..., color_space: _NewColorSpace1 = ..., white_intensity: int = ..., degamma: int = ..., projector_mode: _NewProjectorMode1 = ..., auto_keystone: Switch = ..., v_keystone: int = ..., h_position: int = ..., v_position: int = ..., auto_source: Switch = ..., language: _NewLanguage1 = ..., osd_transparency: int = ..., keypad_lock: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Get2:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: _Names4) -> int: ...
    @overload
    def get(self, setting: _Names5) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode1: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature1: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle3:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    def toggle(self, setting: _Names6) -> bool | None: ...
    @overload
    def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode1 | None: ...
    @overload
    def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...

class _AsyncGet2:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: _Names4) -> int: ...
    @overload
    async def get(self, setting: _Names5) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode1: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature1: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle3:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    async def toggle(self, setting: _Names6) -> bool | None: ...
    @overload
    async def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode1 | None: ...
    @overload
    async def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...

class _Status2(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode1 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature1 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    degamma: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    auto_keystone: NotRequired[bool | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings2(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource2
    volume: int
    mute: Switch
    hide: Switch
    video_mode: _NewVideoMode1
    aspect_ratio: _NewAspectRatio1
    brightness: int
    contrast: int
    saturation: int
    sharpness: int
    tint: int
    color_temperature: _NewColorTemperature1
    color_space: _NewColorSpace1
    white_intensity: int
    degamma: int
    projector_mode: _NewProjectorMode1
    auto_keystone: Switch
    v_keystone: int
    h_position: int
    v_position: int
    auto_source: Switch
    language: _NewLanguage1
    osd_transparency: int
    keypad_lock: Switch
    lamp_mode: _NewLampMode1

class _Report2(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source2]: ...
    @overload
    def __getitem__(self, setting: _Names2, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names3, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["video-mode", "video_mode"], /) -> OutcomeOf[_VideoMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["aspect-ratio", "aspect_ratio"], /) -> OutcomeOf[_AspectRatio1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-temperature", "color_temperature"], /) -> OutcomeOf[_ColorTemperature1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-space", "color_space"], /) -> OutcomeOf[_ColorSpace1]: ...
    @overload
    def __getitem__(self, setting: Literal["projector-mode", "projector_mode"], /) -> OutcomeOf[_ProjectorMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["language"], /) -> OutcomeOf[_Language1]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasPower2:
    @property
    def power(self) -> _Power2:
        """Power state: standby, warming-up, on, cooling, power-saving."""
    @power.setter
    def power(self, value: _AnyPower2) -> None: ...

class _HasVideoMode1:
    @property
    def video_mode(self) -> _VideoMode1:
        """Picture preset: pc, movie, srgb, game, custom."""
    @video_mode.setter
    def video_mode(self, value: _AnyVideoMode1) -> None: ...

class _HasAspectRatio1:
    @property
    def aspect_ratio(self) -> _AspectRatio1:
        """Shape of the picture: original, 4:3, 16:9."""
    @aspect_ratio.setter
    def aspect_ratio(self, value: _AnyAspectRatio1) -> None: ...

class _HasColorTemperature1:
    @property
    def color_temperature(self) -> _ColorTemperature1:
        """White point: low, mid, high."""
    @color_temperature.setter
    def color_temperature(self, value: _AnyColorTemperature1) -> None: ...

class _HasColorSpace1:
    @property
    def color_space(self) -> _ColorSpace1:
        """Colour encoding of the input: rgb, ycbcr, ypbpr."""
    @color_space.setter
    def color_space(self, value: _AnyColorSpace1) -> None: ...

class _HasProjectorMode1:
    @property
    def projector_mode(self) -> _ProjectorMode1:
        """How the projector is mounted: front, front-ceiling, rear, rear-ceiling."""
    @projector_mode.setter
    def projector_mode(self, value: _AnyProjectorMode1) -> None: ...

class _HasLanguage1:
    @property
    def language(self) -> _Language1:
        """Menu language: english, german, french, italian, spanish, polish, swedish, dutch, portuguese, japanese, traditional-chinese, simplified-chinese, korean, russian, arabic."""
    @language.setter
    def language(self, value: _AnyLanguage1) -> None: ...

class _HasHSyncPolarity1:
    @property
    def h_sync_polarity(self) -> _HSyncPolarity1:
        """Polarity of the horizontal sync: negative, positive."""

class _HasVSyncPolarity1:
    @property
    def v_sync_polarity(self) -> _VSyncPolarity1:
        """Polarity of the vertical sync: negative, positive."""

class _Limits2:
    source: WriteOnly[_NewSource2]
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    freeze: Lacking; zoom: Lacking; pip: Lacking; audio_source: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Get3:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source2: ...
    @overload
    def get(self, setting: _Names4) -> int: ...
    @overload
    def get(self, setting: _Names5) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode1: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature1: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncGet3:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source2: ...
    @overload
    async def get(self, setting: _Names4) -> int: ...
    @overload
    async def get(self, setting: _Names5) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode1: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature1: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _Status3(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source2 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode1 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature1 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    degamma: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    auto_keystone: NotRequired[bool | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _HasSource1:
    @property
    def source(self) -> _Source2:
        """The input on show: none, vga-a, vga-b, dvi, s-video, composite."""
    @source.setter
    def source(self, value: _AnySource1) -> None: ...

class _Limits3:
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    freeze: Lacking; zoom: Lacking; pip: Lacking; audio_source: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set3(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower1) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource3) -> _T: ...
    @overload
    def set(self, setting: Literal["auto-source", "auto_source"], value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply3(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower1 = ..., source: _NewSource3 = ..., auto_source: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Settings3(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower1
    source: _NewSource3
    auto_source: Switch
    lamp_mode: _NewLampMode1

class _Report3(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power1]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source3]: ...
    @overload
    def __getitem__(self, setting: Literal["auto-source", "auto_source"], /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _Limits4:
    source: WriteOnly[_NewSource3]
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    mute: Lacking; hide: Lacking; freeze: Lacking; volume: Lacking; video_mode: Lacking; aspect_ratio: Lacking; brightness: Lacking; contrast: Lacking; saturation: Lacking; sharpness: Lacking; tint: Lacking; color_temperature: Lacking; color_space: Lacking; white_intensity: Lacking; degamma: Lacking; projector_mode: Lacking; auto_keystone: Lacking; v_keystone: Lacking; h_position: Lacking; v_position: Lacking; zoom: Lacking; language: Lacking; osd_transparency: Lacking; keypad_lock: Lacking; h_frequency: Lacking; v_frequency: Lacking; h_sync_polarity: Lacking; v_sync_polarity: Lacking; temperature_alert: Lacking; pip: Lacking; audio_source: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set4(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower1) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource4) -> _T: ...
    @overload
    def set(self, setting: Literal["auto-source", "auto_source"], value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply4(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower1 = ..., source: _NewSource4 = ..., auto_source: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Settings4(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower1
    source: _NewSource4
    auto_source: Switch
    lamp_mode: _NewLampMode1

class _Report4(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power1]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source4]: ...
    @overload
    def __getitem__(self, setting: Literal["auto-source", "auto_source"], /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _Limits5:
    source: WriteOnly[_NewSource4]
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    mute: Lacking; hide: Lacking; freeze: Lacking; volume: Lacking; video_mode: Lacking; aspect_ratio: Lacking; brightness: Lacking; contrast: Lacking; saturation: Lacking; sharpness: Lacking; tint: Lacking; color_temperature: Lacking; color_space: Lacking; white_intensity: Lacking; degamma: Lacking; projector_mode: Lacking; auto_keystone: Lacking; v_keystone: Lacking; h_position: Lacking; v_position: Lacking; zoom: Lacking; language: Lacking; osd_transparency: Lacking; keypad_lock: Lacking; h_frequency: Lacking; v_frequency: Lacking; h_sync_polarity: Lacking; v_sync_polarity: Lacking; temperature_alert: Lacking; pip: Lacking; audio_source: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set5(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower1) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource5) -> _T: ...
    @overload
    def set(self, setting: Literal["auto-source", "auto_source"], value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply5(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower1 = ..., source: _NewSource5 = ..., auto_source: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Toggle4:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power1 | None: ...
    @overload
    def toggle(self, setting: _Names7) -> bool | None: ...

class _AsyncToggle4:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power1 | None: ...
    @overload
    async def toggle(self, setting: _Names7) -> bool | None: ...

class _Settings5(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower1
    source: _NewSource5
    auto_source: Switch
    lamp_mode: _NewLampMode1

class _Report5(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power1]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source5]: ...
    @overload
    def __getitem__(self, setting: Literal["auto-source", "auto_source"], /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _Limits6:
    source: WriteOnly[_NewSource5]
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    mute: Lacking; hide: Lacking; freeze: Lacking; volume: Lacking; video_mode: Lacking; aspect_ratio: Lacking; brightness: Lacking; contrast: Lacking; saturation: Lacking; sharpness: Lacking; tint: Lacking; color_temperature: Lacking; color_space: Lacking; white_intensity: Lacking; degamma: Lacking; projector_mode: Lacking; auto_keystone: Lacking; v_keystone: Lacking; h_position: Lacking; v_position: Lacking; zoom: Lacking; language: Lacking; osd_transparency: Lacking; keypad_lock: Lacking; h_frequency: Lacking; v_frequency: Lacking; h_sync_polarity: Lacking; v_sync_polarity: Lacking; temperature_alert: Lacking; pip: Lacking; audio_source: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set6(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource6) -> _T: ...
    @overload
    def set(self, setting: _Names8, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names9, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["video-mode", "video_mode"], value: _NewVideoMode2) -> _T: ...
    @overload
    def set(self, setting: Literal["aspect-ratio", "aspect_ratio"], value: _NewAspectRatio1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-temperature", "color_temperature"], value: _NewColorTemperature2) -> _T: ...
    @overload
    def set(self, setting: Literal["color-space", "color_space"], value: _NewColorSpace1) -> _T: ...
    @overload
    def set(self, setting: Literal["projector-mode", "projector_mode"], value: _NewProjectorMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["audio-source", "audio_source"], value: _NewAudioSource1) -> _T: ...
    @overload
    def set(self, setting: Literal["alert-volume", "alert_volume"], value: _NewAlertVolume1) -> _T: ...
    @overload
    def set(self, setting: Literal["closed-captions", "closed_captions"], value: _NewClosedCaptions1) -> _T: ...
    @overload
    def set(self, setting: Literal["language"], value: _NewLanguage1) -> _T: ...
    @overload
    def set(self, setting: Literal["power-saving", "power_saving"], value: _NewPowerSaving1) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply6(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource6 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., video_mode: _NewVideoMode2 = ..., aspect_ratio: _NewAspectRatio1 = ..., brightness: int = ..., contrast: int = ..., saturation: int = ..., sharpness: int = ..., tint: int = ..., color_temperature: _NewColorTemperature2 = ..., color_space: _NewColorSpace1 = ..., white_intensity: int = ..., projector_mode: _NewProjectorMode1 = ..., auto_keystone: Switch = ..., v_keystone: int = ..., h_position: int = ..., v_position: int = ..., zoom: int = ..., auto_source: Switch = ..., audio_source: _NewAudioSource1 = ..., speaker: Switch = ..., alert_volume: _NewAlertVolume1 = ..., closed_captions: _NewClosedCaptions1 = ..., language: _NewLanguage1 = ..., osd_transparency: int = ..., keypad_lock: Switch = ..., power_saving: _NewPowerSaving1 = ..., quick_shutdown: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Get4:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source6: ...
    @overload
    def get(self, setting: _Names10) -> int: ...
    @overload
    def get(self, setting: _Names11) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource1: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving1: ...
    @overload
    def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle5:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    def toggle(self, setting: _Names12) -> bool | None: ...
    @overload
    def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...
    @overload
    def toggle(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1 | None: ...

class _AsyncGet4:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source6: ...
    @overload
    async def get(self, setting: _Names10) -> int: ...
    @overload
    async def get(self, setting: _Names11) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource1: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving1: ...
    @overload
    async def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle5:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    async def toggle(self, setting: _Names12) -> bool | None: ...
    @overload
    async def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    async def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...
    @overload
    async def toggle(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1 | None: ...

class _Status4(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source6 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode2 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature2 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    auto_keystone: NotRequired[bool | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    zoom: NotRequired[int | None]
    audio_source: NotRequired[_AudioSource1 | None]
    speaker: NotRequired[bool | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    power_saving: NotRequired[_PowerSaving1 | None]
    lamp_mode: NotRequired[_LampMode1 | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    operating_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings6(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource6
    volume: int
    mute: Switch
    hide: Switch
    video_mode: _NewVideoMode2
    aspect_ratio: _NewAspectRatio1
    brightness: int
    contrast: int
    saturation: int
    sharpness: int
    tint: int
    color_temperature: _NewColorTemperature2
    color_space: _NewColorSpace1
    white_intensity: int
    projector_mode: _NewProjectorMode1
    auto_keystone: Switch
    v_keystone: int
    h_position: int
    v_position: int
    zoom: int
    auto_source: Switch
    audio_source: _NewAudioSource1
    speaker: Switch
    alert_volume: _NewAlertVolume1
    closed_captions: _NewClosedCaptions1
    language: _NewLanguage1
    osd_transparency: int
    keypad_lock: Switch
    power_saving: _NewPowerSaving1
    quick_shutdown: Switch
    lamp_mode: _NewLampMode1

class _Report6(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source6]: ...
    @overload
    def __getitem__(self, setting: _Names8, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names9, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["video-mode", "video_mode"], /) -> OutcomeOf[_VideoMode2]: ...
    @overload
    def __getitem__(self, setting: Literal["aspect-ratio", "aspect_ratio"], /) -> OutcomeOf[_AspectRatio1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-temperature", "color_temperature"], /) -> OutcomeOf[_ColorTemperature2]: ...
    @overload
    def __getitem__(self, setting: Literal["color-space", "color_space"], /) -> OutcomeOf[_ColorSpace1]: ...
    @overload
    def __getitem__(self, setting: Literal["projector-mode", "projector_mode"], /) -> OutcomeOf[_ProjectorMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["audio-source", "audio_source"], /) -> OutcomeOf[_AudioSource1]: ...
    @overload
    def __getitem__(self, setting: Literal["alert-volume", "alert_volume"], /) -> OutcomeOf[_AlertVolume1]: ...
    @overload
    def __getitem__(self, setting: Literal["closed-captions", "closed_captions"], /) -> OutcomeOf[_ClosedCaptions1]: ...
    @overload
    def __getitem__(self, setting: Literal["language"], /) -> OutcomeOf[_Language1]: ...
    @overload
    def __getitem__(self, setting: Literal["power-saving", "power_saving"], /) -> OutcomeOf[_PowerSaving1]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasSource2:
    @property
    def source(self) -> _Source6:
        """The input on show: none, vga-a, vga-b, hdmi, s-video, composite."""
    @source.setter
    def source(self, value: _AnySource2) -> None: ...

class _HasVideoMode2:
    @property
    def video_mode(self) -> _VideoMode2:
        """Picture preset: presentation, bright, movie, srgb, custom."""
    @video_mode.setter
    def video_mode(self, value: _AnyVideoMode2) -> None: ...

class _HasColorTemperature2:
    @property
    def color_temperature(self) -> _ColorTemperature2:
        """White point: low, mid, high, custom."""
    @color_temperature.setter
    def color_temperature(self, value: _AnyColorTemperature2) -> None: ...

class _HasAudioSource1:
    @property
    def audio_source(self) -> _AudioSource1:
        """The sound input: audio-a, audio-b, audio-c, hdmi."""
    @audio_source.setter
    def audio_source(self, value: _AnyAudioSource1) -> None: ...

class _HasPowerSaving1:
    @property
    def power_saving(self) -> _PowerSaving1:
        """Time without a signal before the lamp goes off: off, 30, 60, 90, 120 (min)."""
    @power_saving.setter
    def power_saving(self, value: _AnyPowerSaving1) -> None: ...

class _HasLampMode1:
    @property
    def lamp_mode(self) -> _LampMode1:
        """Lamp power: eco, normal."""
    @lamp_mode.setter
    def lamp_mode(self, value: _AnyLampMode1) -> None: ...

class _Limits7:
    auto_source: WriteOnly[Switch]
    alert_volume: WriteOnly[_NewAlertVolume1]
    closed_captions: WriteOnly[_NewClosedCaptions1]
    quick_shutdown: WriteOnly[Switch]
    freeze: Lacking; degamma: Lacking; pip: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set7(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource7) -> _T: ...
    @overload
    def set(self, setting: _Names8, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names13, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["video-mode", "video_mode"], value: _NewVideoMode2) -> _T: ...
    @overload
    def set(self, setting: Literal["aspect-ratio", "aspect_ratio"], value: _NewAspectRatio1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-temperature", "color_temperature"], value: _NewColorTemperature2) -> _T: ...
    @overload
    def set(self, setting: Literal["color-space", "color_space"], value: _NewColorSpace1) -> _T: ...
    @overload
    def set(self, setting: Literal["projector-mode", "projector_mode"], value: _NewProjectorMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["audio-source", "audio_source"], value: _NewAudioSource2) -> _T: ...
    @overload
    def set(self, setting: Literal["closed-captions", "closed_captions"], value: _NewClosedCaptions1) -> _T: ...
    @overload
    def set(self, setting: Literal["language"], value: _NewLanguage1) -> _T: ...
    @overload
    def set(self, setting: Literal["power-saving", "power_saving"], value: _NewPowerSaving1) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply7(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource7 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., freeze: Switch = ..., video_mode: _NewVideoMode2 = ..., aspect_ratio: _NewAspectRatio1 = ..., brightness: int = ..., contrast: int = ..., saturation: int = ..., sharpness: int = ..., tint: int = ..., color_temperature: _NewColorTemperature2 = ..., color_space: _NewColorSpace1 = ..., white_intensity: int = ..., projector_mode: _NewProjectorMode1 = ..., v_keystone: int = ..., h_position: int = ..., v_position: int = ..., zoom: int = ..., auto_source: Switch = ..., wireless: Switch = ..., audio_source: _NewAudioSource2 = ..., speaker: Switch = ..., closed_captions: _NewClosedCaptions1 = ..., language: _NewLanguage1 = ..., osd_transparency: int = ..., keypad_lock: Switch = ..., power_saving: _NewPowerSaving1 = ..., quick_shutdown: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Get5:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source7: ...
    @overload
    def get(self, setting: _Names10) -> int: ...
    @overload
    def get(self, setting: _Names14) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource2: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving1: ...
    @overload
    def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle6:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    def toggle(self, setting: _Names15) -> bool | None: ...
    @overload
    def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...
    @overload
    def toggle(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1 | None: ...

class _AsyncGet5:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source7: ...
    @overload
    async def get(self, setting: _Names10) -> int: ...
    @overload
    async def get(self, setting: _Names14) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource2: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving1: ...
    @overload
    async def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle6:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    async def toggle(self, setting: _Names15) -> bool | None: ...
    @overload
    async def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    async def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...
    @overload
    async def toggle(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1 | None: ...

class _Status5(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source7 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode2 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature2 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    zoom: NotRequired[int | None]
    audio_source: NotRequired[_AudioSource2 | None]
    speaker: NotRequired[bool | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    power_saving: NotRequired[_PowerSaving1 | None]
    lamp_mode: NotRequired[_LampMode1 | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    operating_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings7(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource7
    volume: int
    mute: Switch
    hide: Switch
    freeze: Switch
    video_mode: _NewVideoMode2
    aspect_ratio: _NewAspectRatio1
    brightness: int
    contrast: int
    saturation: int
    sharpness: int
    tint: int
    color_temperature: _NewColorTemperature2
    color_space: _NewColorSpace1
    white_intensity: int
    projector_mode: _NewProjectorMode1
    v_keystone: int
    h_position: int
    v_position: int
    zoom: int
    auto_source: Switch
    wireless: Switch
    audio_source: _NewAudioSource2
    speaker: Switch
    closed_captions: _NewClosedCaptions1
    language: _NewLanguage1
    osd_transparency: int
    keypad_lock: Switch
    power_saving: _NewPowerSaving1
    quick_shutdown: Switch
    lamp_mode: _NewLampMode1

class _Report7(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source7]: ...
    @overload
    def __getitem__(self, setting: _Names8, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names13, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["video-mode", "video_mode"], /) -> OutcomeOf[_VideoMode2]: ...
    @overload
    def __getitem__(self, setting: Literal["aspect-ratio", "aspect_ratio"], /) -> OutcomeOf[_AspectRatio1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-temperature", "color_temperature"], /) -> OutcomeOf[_ColorTemperature2]: ...
    @overload
    def __getitem__(self, setting: Literal["color-space", "color_space"], /) -> OutcomeOf[_ColorSpace1]: ...
    @overload
    def __getitem__(self, setting: Literal["projector-mode", "projector_mode"], /) -> OutcomeOf[_ProjectorMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["audio-source", "audio_source"], /) -> OutcomeOf[_AudioSource2]: ...
    @overload
    def __getitem__(self, setting: Literal["closed-captions", "closed_captions"], /) -> OutcomeOf[_ClosedCaptions1]: ...
    @overload
    def __getitem__(self, setting: Literal["language"], /) -> OutcomeOf[_Language1]: ...
    @overload
    def __getitem__(self, setting: Literal["power-saving", "power_saving"], /) -> OutcomeOf[_PowerSaving1]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasSource3:
    @property
    def source(self) -> _Source7:
        """The input on show: none, vga-a, vga-b, hdmi, s-video, composite, wireless-display, usb-display, usb-viewer."""
    @source.setter
    def source(self, value: _AnySource3) -> None: ...

class _HasAudioSource2:
    @property
    def audio_source(self) -> _AudioSource2:
        """The sound input: audio-a, audio-b, hdmi, wireless-lan."""
    @audio_source.setter
    def audio_source(self, value: _AnyAudioSource2) -> None: ...

class _Limits8:
    freeze: WriteOnly[Switch]
    auto_source: WriteOnly[Switch]
    wireless: WriteOnly[Switch]
    closed_captions: WriteOnly[_NewClosedCaptions1]
    quick_shutdown: WriteOnly[Switch]
    degamma: Lacking; auto_keystone: Lacking; pip: Lacking; alert_volume: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set8(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource8) -> _T: ...
    @overload
    def set(self, setting: _Names8, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names13, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["video-mode", "video_mode"], value: _NewVideoMode2) -> _T: ...
    @overload
    def set(self, setting: Literal["aspect-ratio", "aspect_ratio"], value: _NewAspectRatio1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-temperature", "color_temperature"], value: _NewColorTemperature2) -> _T: ...
    @overload
    def set(self, setting: Literal["color-space", "color_space"], value: _NewColorSpace1) -> _T: ...
    @overload
    def set(self, setting: Literal["projector-mode", "projector_mode"], value: _NewProjectorMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["audio-source", "audio_source"], value: _NewAudioSource3) -> _T: ...
    @overload
    def set(self, setting: Literal["closed-captions", "closed_captions"], value: _NewClosedCaptions1) -> _T: ...
    @overload
    def set(self, setting: Literal["language"], value: _NewLanguage1) -> _T: ...
    @overload
    def set(self, setting: Literal["power-saving", "power_saving"], value: _NewPowerSaving2) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode2) -> _T: ...

class _Apply8(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource8 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., freeze: Switch = ..., video_mode: _NewVideoMode2 = ..., aspect_ratio: _NewAspectRatio1 = ..., brightness: int = ..., contrast: int = ..., saturation: int = ..., sharpness: int = ..., tint: int = ..., color_temperature: _NewColorTemperature2 = ..., color_space: _NewColorSpace1 = ..., white_intensity: int = ..., projector_mode: _NewProjectorMode1 = ..., v_keystone: int = ..., h_position: int = ..., v_position: int = ..., zoom: int = ..., auto_source: Switch = ..., wireless: Switch = ..., audio_source: _NewAudioSource3 = ..., speaker: Switch = ..., closed_captions: _NewClosedCaptions1 = ..., language: _NewLanguage1 = ..., osd_transparency: int = ..., keypad_lock: Switch = ..., power_saving: _NewPowerSaving2 = ..., quick_shutdown: Switch = ..., lamp_mode: _NewLampMode2 = ...) -> _T: ...

class _Get6:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source8: ...
    @overload
    def get(self, setting: _Names10) -> int: ...
    @overload
    def get(self, setting: _Names14) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource3: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving2: ...
    @overload
    def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode2: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle7:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    def toggle(self, setting: _Names15) -> bool | None: ...
    @overload
    def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...
    @overload
    def toggle(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode2 | None: ...

class _AsyncGet6:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source8: ...
    @overload
    async def get(self, setting: _Names10) -> int: ...
    @overload
    async def get(self, setting: _Names14) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource3: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving2: ...
    @overload
    async def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode2: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle7:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    async def toggle(self, setting: _Names15) -> bool | None: ...
    @overload
    async def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    async def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...
    @overload
    async def toggle(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode2 | None: ...

class _Status6(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source8 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode2 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature2 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    zoom: NotRequired[int | None]
    audio_source: NotRequired[_AudioSource3 | None]
    speaker: NotRequired[bool | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    power_saving: NotRequired[_PowerSaving2 | None]
    lamp_mode: NotRequired[_LampMode2 | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    operating_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings8(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource8
    volume: int
    mute: Switch
    hide: Switch
    freeze: Switch
    video_mode: _NewVideoMode2
    aspect_ratio: _NewAspectRatio1
    brightness: int
    contrast: int
    saturation: int
    sharpness: int
    tint: int
    color_temperature: _NewColorTemperature2
    color_space: _NewColorSpace1
    white_intensity: int
    projector_mode: _NewProjectorMode1
    v_keystone: int
    h_position: int
    v_position: int
    zoom: int
    auto_source: Switch
    wireless: Switch
    audio_source: _NewAudioSource3
    speaker: Switch
    closed_captions: _NewClosedCaptions1
    language: _NewLanguage1
    osd_transparency: int
    keypad_lock: Switch
    power_saving: _NewPowerSaving2
    quick_shutdown: Switch
    lamp_mode: _NewLampMode2

class _Report8(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source8]: ...
    @overload
    def __getitem__(self, setting: _Names8, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names13, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["video-mode", "video_mode"], /) -> OutcomeOf[_VideoMode2]: ...
    @overload
    def __getitem__(self, setting: Literal["aspect-ratio", "aspect_ratio"], /) -> OutcomeOf[_AspectRatio1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-temperature", "color_temperature"], /) -> OutcomeOf[_ColorTemperature2]: ...
    @overload
    def __getitem__(self, setting: Literal["color-space", "color_space"], /) -> OutcomeOf[_ColorSpace1]: ...
    @overload
    def __getitem__(self, setting: Literal["projector-mode", "projector_mode"], /) -> OutcomeOf[_ProjectorMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["audio-source", "audio_source"], /) -> OutcomeOf[_AudioSource3]: ...
    @overload
    def __getitem__(self, setting: Literal["closed-captions", "closed_captions"], /) -> OutcomeOf[_ClosedCaptions1]: ...
    @overload
    def __getitem__(self, setting: Literal["language"], /) -> OutcomeOf[_Language1]: ...
    @overload
    def __getitem__(self, setting: Literal["power-saving", "power_saving"], /) -> OutcomeOf[_PowerSaving2]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode2]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasSource4:
    @property
    def source(self) -> _Source8:
        """The input on show: none, vga-a, hdmi, s-video, composite, wireless-display, usb-display, usb-viewer."""
    @source.setter
    def source(self, value: _AnySource4) -> None: ...

class _HasAudioSource3:
    @property
    def audio_source(self) -> _AudioSource3:
        """The sound input: audio-a, audio-b, hdmi, microphone, wireless-lan."""
    @audio_source.setter
    def audio_source(self, value: _AnyAudioSource3) -> None: ...

class _HasPowerSaving2:
    @property
    def power_saving(self) -> _PowerSaving2:
        """Time without a signal before the lamp goes off: off, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100, 105, 110, 115, 120 (min)."""
    @power_saving.setter
    def power_saving(self, value: _AnyPowerSaving2) -> None: ...

class _HasLampMode2:
    @property
    def lamp_mode(self) -> _LampMode2:
        """Lamp power: eco, normal, dynamic."""
    @lamp_mode.setter
    def lamp_mode(self, value: _AnyLampMode2) -> None: ...

class _Set9(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower1) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource9) -> _T: ...
    @overload
    def set(self, setting: Literal["auto-source", "auto_source"], value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply9(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower1 = ..., source: _NewSource9 = ..., auto_source: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Settings9(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower1
    source: _NewSource9
    auto_source: Switch
    lamp_mode: _NewLampMode1

class _Report9(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power1]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source9]: ...
    @overload
    def __getitem__(self, setting: Literal["auto-source", "auto_source"], /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _Limits9:
    source: WriteOnly[_NewSource9]
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    mute: Lacking; hide: Lacking; freeze: Lacking; volume: Lacking; video_mode: Lacking; aspect_ratio: Lacking; brightness: Lacking; contrast: Lacking; saturation: Lacking; sharpness: Lacking; tint: Lacking; color_temperature: Lacking; color_space: Lacking; white_intensity: Lacking; degamma: Lacking; projector_mode: Lacking; auto_keystone: Lacking; v_keystone: Lacking; h_position: Lacking; v_position: Lacking; zoom: Lacking; language: Lacking; osd_transparency: Lacking; keypad_lock: Lacking; h_frequency: Lacking; v_frequency: Lacking; h_sync_polarity: Lacking; v_sync_polarity: Lacking; temperature_alert: Lacking; pip: Lacking; audio_source: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set10(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource10) -> _T: ...
    @overload
    def set(self, setting: _Names16, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names3, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["video-mode", "video_mode"], value: _NewVideoMode2) -> _T: ...
    @overload
    def set(self, setting: Literal["aspect-ratio", "aspect_ratio"], value: _NewAspectRatio1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-temperature", "color_temperature"], value: _NewColorTemperature2) -> _T: ...
    @overload
    def set(self, setting: Literal["color-space", "color_space"], value: _NewColorSpace1) -> _T: ...
    @overload
    def set(self, setting: Literal["projector-mode", "projector_mode"], value: _NewProjectorMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["audio-source", "audio_source"], value: _NewAudioSource4) -> _T: ...
    @overload
    def set(self, setting: Literal["language"], value: _NewLanguage1) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply10(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource10 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., video_mode: _NewVideoMode2 = ..., aspect_ratio: _NewAspectRatio1 = ..., brightness: int = ..., contrast: int = ..., saturation: int = ..., sharpness: int = ..., tint: int = ..., color_temperature: _NewColorTemperature2 = ..., color_space: _NewColorSpace1 = ..., white_intensity: int = ..., projector_mode: _NewProjectorMode1 = ..., auto_keystone: Switch = ..., v_keystone: int = ..., h_position: int = ..., v_position: int = ..., auto_source: Switch = ..., audio_source: _NewAudioSource4 = ..., language: _NewLanguage1 = ..., osd_transparency: int = ..., keypad_lock: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Get7:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source10: ...
    @overload
    def get(self, setting: _Names17) -> int: ...
    @overload
    def get(self, setting: _Names5) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource4: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle8:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    def toggle(self, setting: _Names6) -> bool | None: ...
    @overload
    def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...

class _AsyncGet7:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source10: ...
    @overload
    async def get(self, setting: _Names17) -> int: ...
    @overload
    async def get(self, setting: _Names5) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource4: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle8:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    async def toggle(self, setting: _Names6) -> bool | None: ...
    @overload
    async def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    async def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...

class _Status7(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source10 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode2 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature2 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    auto_keystone: NotRequired[bool | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    audio_source: NotRequired[_AudioSource4 | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings10(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource10
    volume: int
    mute: Switch
    hide: Switch
    video_mode: _NewVideoMode2
    aspect_ratio: _NewAspectRatio1
    brightness: int
    contrast: int
    saturation: int
    sharpness: int
    tint: int
    color_temperature: _NewColorTemperature2
    color_space: _NewColorSpace1
    white_intensity: int
    projector_mode: _NewProjectorMode1
    auto_keystone: Switch
    v_keystone: int
    h_position: int
    v_position: int
    auto_source: Switch
    audio_source: _NewAudioSource4
    language: _NewLanguage1
    osd_transparency: int
    keypad_lock: Switch
    lamp_mode: _NewLampMode1

class _Report10(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source10]: ...
    @overload
    def __getitem__(self, setting: _Names16, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names3, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["video-mode", "video_mode"], /) -> OutcomeOf[_VideoMode2]: ...
    @overload
    def __getitem__(self, setting: Literal["aspect-ratio", "aspect_ratio"], /) -> OutcomeOf[_AspectRatio1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-temperature", "color_temperature"], /) -> OutcomeOf[_ColorTemperature2]: ...
    @overload
    def __getitem__(self, setting: Literal["color-space", "color_space"], /) -> OutcomeOf[_ColorSpace1]: ...
    @overload
    def __getitem__(self, setting: Literal["projector-mode", "projector_mode"], /) -> OutcomeOf[_ProjectorMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["audio-source", "audio_source"], /) -> OutcomeOf[_AudioSource4]: ...
    @overload
    def __getitem__(self, setting: Literal["language"], /) -> OutcomeOf[_Language1]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasSource5:
    @property
    def source(self) -> _Source10:
        """The input on show: vga-a, vga-b, s-video, composite, component, displayport, hdmi, hdmi-b."""
    @source.setter
    def source(self, value: _AnySource5) -> None: ...

class _HasAudioSource4:
    @property
    def audio_source(self) -> _AudioSource4:
        """The sound input: audio-a, hdmi, displayport."""
    @audio_source.setter
    def audio_source(self, value: _AnyAudioSource4) -> None: ...

class _Limits10:
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    freeze: Lacking; degamma: Lacking; zoom: Lacking; pip: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set11(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource11) -> _T: ...
    @overload
    def set(self, setting: _Names18, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names19, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["video-mode", "video_mode"], value: _NewVideoMode2) -> _T: ...
    @overload
    def set(self, setting: Literal["aspect-ratio", "aspect_ratio"], value: _NewAspectRatio1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-temperature", "color_temperature"], value: _NewColorTemperature2) -> _T: ...
    @overload
    def set(self, setting: Literal["color-space", "color_space"], value: _NewColorSpace1) -> _T: ...
    @overload
    def set(self, setting: Literal["projector-mode", "projector_mode"], value: _NewProjectorMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["pip-source", "pip_source"], value: _NewPipSource1) -> _T: ...
    @overload
    def set(self, setting: Literal["pip-layout", "pip_layout"], value: _NewPipLayout1) -> _T: ...
    @overload
    def set(self, setting: Literal["pip-size", "pip_size"], value: _NewPipSize1) -> _T: ...
    @overload
    def set(self, setting: Literal["dynamic-aperture", "dynamic_aperture"], value: _NewDynamicAperture1) -> _T: ...
    @overload
    def set(self, setting: Literal["audio-source", "audio_source"], value: _NewAudioSource5) -> _T: ...
    @overload
    def set(self, setting: Literal["closed-captions", "closed_captions"], value: _NewClosedCaptions1) -> _T: ...
    @overload
    def set(self, setting: Literal["language"], value: _NewLanguage1) -> _T: ...
    @overload
    def set(self, setting: Literal["power-saving", "power_saving"], value: _NewPowerSaving1) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply11(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource11 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., freeze: Switch = ..., video_mode: _NewVideoMode2 = ..., aspect_ratio: _NewAspectRatio1 = ..., brightness: int = ..., contrast: int = ..., saturation: int = ..., sharpness: int = ..., tint: int = ..., color_temperature: _NewColorTemperature2 = ..., color_space: _NewColorSpace1 = ..., white_intensity: int = ..., projector_mode: _NewProjectorMode1 = ..., auto_keystone: Switch = ..., h_keystone: int = ..., v_keystone: int = ..., h_position: int = ..., v_position: int = ..., zoom: int = ..., pip: Switch = ..., pip_source: _NewPipSource1 = ..., pip_layout: _NewPipLayout1 = ..., pip_size: _NewPipSize1 = ..., dynamic_aperture: _NewDynamicAperture1 = ..., auto_source: Switch = ..., wireless: Switch = ..., audio_source: _NewAudioSource5 = ..., speaker: Switch = ..., closed_captions: _NewClosedCaptions1 = ..., language: _NewLanguage1 = ..., osd_transparency: int = ..., keypad_lock: Switch = ..., power_saving: _NewPowerSaving1 = ..., quick_shutdown: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Get8:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source11: ...
    @overload
    def get(self, setting: _Names20) -> int: ...
    @overload
    def get(self, setting: _Names21) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["pip-source", "pip_source"]) -> _PipSource1: ...
    @overload
    def get(self, setting: Literal["pip-layout", "pip_layout"]) -> _PipLayout1: ...
    @overload
    def get(self, setting: Literal["pip-size", "pip_size"]) -> _PipSize1: ...
    @overload
    def get(self, setting: Literal["dynamic-aperture", "dynamic_aperture"]) -> _DynamicAperture1: ...
    @overload
    def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource5: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving1: ...
    @overload
    def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle9:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    def toggle(self, setting: _Names22) -> bool | None: ...
    @overload
    def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...
    @overload
    def toggle(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1 | None: ...

class _AsyncGet8:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source11: ...
    @overload
    async def get(self, setting: _Names20) -> int: ...
    @overload
    async def get(self, setting: _Names21) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["pip-source", "pip_source"]) -> _PipSource1: ...
    @overload
    async def get(self, setting: Literal["pip-layout", "pip_layout"]) -> _PipLayout1: ...
    @overload
    async def get(self, setting: Literal["pip-size", "pip_size"]) -> _PipSize1: ...
    @overload
    async def get(self, setting: Literal["dynamic-aperture", "dynamic_aperture"]) -> _DynamicAperture1: ...
    @overload
    async def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource5: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving1: ...
    @overload
    async def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle9:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    async def toggle(self, setting: _Names22) -> bool | None: ...
    @overload
    async def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    async def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...
    @overload
    async def toggle(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1 | None: ...

class _Status8(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source11 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    freeze: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode2 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature2 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    auto_keystone: NotRequired[bool | None]
    h_keystone: NotRequired[int | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    zoom: NotRequired[int | None]
    pip: NotRequired[bool | None]
    pip_source: NotRequired[_PipSource1 | None]
    pip_layout: NotRequired[_PipLayout1 | None]
    pip_size: NotRequired[_PipSize1 | None]
    dynamic_aperture: NotRequired[_DynamicAperture1 | None]
    audio_source: NotRequired[_AudioSource5 | None]
    speaker: NotRequired[bool | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    power_saving: NotRequired[_PowerSaving1 | None]
    lamp_mode: NotRequired[_LampMode1 | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    operating_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings11(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource11
    volume: int
    mute: Switch
    hide: Switch
    freeze: Switch
    video_mode: _NewVideoMode2
    aspect_ratio: _NewAspectRatio1
    brightness: int
    contrast: int
    saturation: int
    sharpness: int
    tint: int
    color_temperature: _NewColorTemperature2
    color_space: _NewColorSpace1
    white_intensity: int
    projector_mode: _NewProjectorMode1
    auto_keystone: Switch
    h_keystone: int
    v_keystone: int
    h_position: int
    v_position: int
    zoom: int
    pip: Switch
    pip_source: _NewPipSource1
    pip_layout: _NewPipLayout1
    pip_size: _NewPipSize1
    dynamic_aperture: _NewDynamicAperture1
    auto_source: Switch
    wireless: Switch
    audio_source: _NewAudioSource5
    speaker: Switch
    closed_captions: _NewClosedCaptions1
    language: _NewLanguage1
    osd_transparency: int
    keypad_lock: Switch
    power_saving: _NewPowerSaving1
    quick_shutdown: Switch
    lamp_mode: _NewLampMode1

class _Report11(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source11]: ...
    @overload
    def __getitem__(self, setting: _Names18, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names19, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["video-mode", "video_mode"], /) -> OutcomeOf[_VideoMode2]: ...
    @overload
    def __getitem__(self, setting: Literal["aspect-ratio", "aspect_ratio"], /) -> OutcomeOf[_AspectRatio1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-temperature", "color_temperature"], /) -> OutcomeOf[_ColorTemperature2]: ...
    @overload
    def __getitem__(self, setting: Literal["color-space", "color_space"], /) -> OutcomeOf[_ColorSpace1]: ...
    @overload
    def __getitem__(self, setting: Literal["projector-mode", "projector_mode"], /) -> OutcomeOf[_ProjectorMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["pip-source", "pip_source"], /) -> OutcomeOf[_PipSource1]: ...
    @overload
    def __getitem__(self, setting: Literal["pip-layout", "pip_layout"], /) -> OutcomeOf[_PipLayout1]: ...
    @overload
    def __getitem__(self, setting: Literal["pip-size", "pip_size"], /) -> OutcomeOf[_PipSize1]: ...
    @overload
    def __getitem__(self, setting: Literal["dynamic-aperture", "dynamic_aperture"], /) -> OutcomeOf[_DynamicAperture1]: ...
    @overload
    def __getitem__(self, setting: Literal["audio-source", "audio_source"], /) -> OutcomeOf[_AudioSource5]: ...
    @overload
    def __getitem__(self, setting: Literal["closed-captions", "closed_captions"], /) -> OutcomeOf[_ClosedCaptions1]: ...
    @overload
    def __getitem__(self, setting: Literal["language"], /) -> OutcomeOf[_Language1]: ...
    @overload
    def __getitem__(self, setting: Literal["power-saving", "power_saving"], /) -> OutcomeOf[_PowerSaving1]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasSource6:
    @property
    def source(self) -> _Source11:
        """The input on show: none, vga-a, vga-b, hdmi, s-video, composite, wireless-display, usb-display, usb-viewer, hdmi-b, component."""
    @source.setter
    def source(self, value: _AnySource6) -> None: ...

class _HasPipSource1:
    @property
    def pip_source(self) -> _PipSource1:
        """The input in the small picture: vga-a, vga-b, hdmi, s-video, composite, wireless-display, hdmi-b, component."""
    @pip_source.setter
    def pip_source(self, value: _AnyPipSource1) -> None: ...

class _HasPipLayout1:
    @property
    def pip_layout(self) -> _PipLayout1:
        """Corner of the small picture: top-left, top-right, bottom-left, bottom-right."""
    @pip_layout.setter
    def pip_layout(self, value: _AnyPipLayout1) -> None: ...

class _HasPipSize1:
    @property
    def pip_size(self) -> _PipSize1:
        """Size of the small picture: small, mid, large, half."""
    @pip_size.setter
    def pip_size(self, value: _AnyPipSize1) -> None: ...

class _HasDynamicAperture1:
    @property
    def dynamic_aperture(self) -> _DynamicAperture1:
        """Iris control: off, dynamic, static, auto."""
    @dynamic_aperture.setter
    def dynamic_aperture(self, value: _AnyDynamicAperture1) -> None: ...

class _HasAudioSource5:
    @property
    def audio_source(self) -> _AudioSource5:
        """The sound input: audio-a, hdmi, wireless-lan, hdmi-b."""
    @audio_source.setter
    def audio_source(self, value: _AnyAudioSource5) -> None: ...

class _Limits11:
    auto_source: WriteOnly[Switch]
    wireless: WriteOnly[Switch]
    closed_captions: WriteOnly[_NewClosedCaptions1]
    quick_shutdown: WriteOnly[Switch]
    degamma: Lacking; alert_volume: Lacking

class _Set12(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource6) -> _T: ...
    @overload
    def set(self, setting: _Names23, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names24, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply12(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource6 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., brightness: int = ..., contrast: int = ..., auto_source: Switch = ..., keypad_lock: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Get9:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source6: ...
    @overload
    def get(self, setting: _Names25) -> int: ...
    @overload
    def get(self, setting: _Names26) -> bool: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle10:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    def toggle(self, setting: _Names27) -> bool | None: ...

class _AsyncGet9:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source6: ...
    @overload
    async def get(self, setting: _Names25) -> int: ...
    @overload
    async def get(self, setting: _Names26) -> bool: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle10:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    async def toggle(self, setting: _Names27) -> bool | None: ...

class _Status9(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source6 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings12(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource6
    volume: int
    mute: Switch
    hide: Switch
    brightness: int
    contrast: int
    auto_source: Switch
    keypad_lock: Switch
    lamp_mode: _NewLampMode1

class _Report12(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source6]: ...
    @overload
    def __getitem__(self, setting: _Names23, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names24, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasSource7:
    @property
    def source(self) -> _Source6:
        """The input on show; hdmi selects DVI on a model with that socket: none, vga-a, vga-b, hdmi, s-video, composite."""
    @source.setter
    def source(self, value: _AnySource2) -> None: ...

class _Limits12:
    auto_source: WriteOnly[Switch]
    lamp_mode: WriteOnly[_NewLampMode1]
    freeze: Lacking; video_mode: Lacking; aspect_ratio: Lacking; saturation: Lacking; sharpness: Lacking; tint: Lacking; color_temperature: Lacking; color_space: Lacking; white_intensity: Lacking; degamma: Lacking; projector_mode: Lacking; auto_keystone: Lacking; v_keystone: Lacking; h_position: Lacking; v_position: Lacking; zoom: Lacking; language: Lacking; osd_transparency: Lacking; h_frequency: Lacking; v_frequency: Lacking; h_sync_polarity: Lacking; v_sync_polarity: Lacking; pip: Lacking; audio_source: Lacking; speaker: Lacking; alert_volume: Lacking; closed_captions: Lacking; power_saving: Lacking; quick_shutdown: Lacking; operating_hours: Lacking; wireless: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class _Set13(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource7) -> _T: ...
    @overload
    def set(self, setting: _Names8, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names13, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["video-mode", "video_mode"], value: _NewVideoMode2) -> _T: ...
    @overload
    def set(self, setting: Literal["aspect-ratio", "aspect_ratio"], value: _NewAspectRatio1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-temperature", "color_temperature"], value: _NewColorTemperature2) -> _T: ...
    @overload
    def set(self, setting: Literal["color-space", "color_space"], value: _NewColorSpace1) -> _T: ...
    @overload
    def set(self, setting: Literal["projector-mode", "projector_mode"], value: _NewProjectorMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["audio-source", "audio_source"], value: _NewAudioSource3) -> _T: ...
    @overload
    def set(self, setting: Literal["closed-captions", "closed_captions"], value: _NewClosedCaptions1) -> _T: ...
    @overload
    def set(self, setting: Literal["language"], value: _NewLanguage1) -> _T: ...
    @overload
    def set(self, setting: Literal["power-saving", "power_saving"], value: _NewPowerSaving1) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode1) -> _T: ...

class _Apply13(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource7 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., freeze: Switch = ..., video_mode: _NewVideoMode2 = ..., aspect_ratio: _NewAspectRatio1 = ..., brightness: int = ..., contrast: int = ..., saturation: int = ..., sharpness: int = ..., tint: int = ..., color_temperature: _NewColorTemperature2 = ..., color_space: _NewColorSpace1 = ..., white_intensity: int = ..., projector_mode: _NewProjectorMode1 = ..., v_keystone: int = ..., h_position: int = ..., v_position: int = ..., zoom: int = ..., auto_source: Switch = ..., wireless: Switch = ..., audio_source: _NewAudioSource3 = ..., speaker: Switch = ..., closed_captions: _NewClosedCaptions1 = ..., language: _NewLanguage1 = ..., osd_transparency: int = ..., keypad_lock: Switch = ..., power_saving: _NewPowerSaving1 = ..., quick_shutdown: Switch = ..., lamp_mode: _NewLampMode1 = ...) -> _T: ...

class _Get10:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source7: ...
    @overload
    def get(self, setting: _Names10) -> int: ...
    @overload
    def get(self, setting: _Names14) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource3: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving1: ...
    @overload
    def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncGet10:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source7: ...
    @overload
    async def get(self, setting: _Names10) -> int: ...
    @overload
    async def get(self, setting: _Names14) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource3: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving1: ...
    @overload
    async def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode1: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _Status10(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source7 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode2 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature2 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    zoom: NotRequired[int | None]
    audio_source: NotRequired[_AudioSource3 | None]
    speaker: NotRequired[bool | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    power_saving: NotRequired[_PowerSaving1 | None]
    lamp_mode: NotRequired[_LampMode1 | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    operating_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings13(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource7
    volume: int
    mute: Switch
    hide: Switch
    freeze: Switch
    video_mode: _NewVideoMode2
    aspect_ratio: _NewAspectRatio1
    brightness: int
    contrast: int
    saturation: int
    sharpness: int
    tint: int
    color_temperature: _NewColorTemperature2
    color_space: _NewColorSpace1
    white_intensity: int
    projector_mode: _NewProjectorMode1
    v_keystone: int
    h_position: int
    v_position: int
    zoom: int
    auto_source: Switch
    wireless: Switch
    audio_source: _NewAudioSource3
    speaker: Switch
    closed_captions: _NewClosedCaptions1
    language: _NewLanguage1
    osd_transparency: int
    keypad_lock: Switch
    power_saving: _NewPowerSaving1
    quick_shutdown: Switch
    lamp_mode: _NewLampMode1

class _Report13(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source7]: ...
    @overload
    def __getitem__(self, setting: _Names8, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names13, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["video-mode", "video_mode"], /) -> OutcomeOf[_VideoMode2]: ...
    @overload
    def __getitem__(self, setting: Literal["aspect-ratio", "aspect_ratio"], /) -> OutcomeOf[_AspectRatio1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-temperature", "color_temperature"], /) -> OutcomeOf[_ColorTemperature2]: ...
    @overload
    def __getitem__(self, setting: Literal["color-space", "color_space"], /) -> OutcomeOf[_ColorSpace1]: ...
    @overload
    def __getitem__(self, setting: Literal["projector-mode", "projector_mode"], /) -> OutcomeOf[_ProjectorMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["audio-source", "audio_source"], /) -> OutcomeOf[_AudioSource3]: ...
    @overload
    def __getitem__(self, setting: Literal["closed-captions", "closed_captions"], /) -> OutcomeOf[_ClosedCaptions1]: ...
    @overload
    def __getitem__(self, setting: Literal["language"], /) -> OutcomeOf[_Language1]: ...
    @overload
    def __getitem__(self, setting: Literal["power-saving", "power_saving"], /) -> OutcomeOf[_PowerSaving1]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode1]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _Set14(Generic[_T]):
    @overload
    def set(self, setting: Literal["power"], value: _NewPower2) -> _T: ...
    @overload
    def set(self, setting: Literal["source"], value: _NewSource7) -> _T: ...
    @overload
    def set(self, setting: _Names8, value: int) -> _T: ...
    @overload
    def set(self, setting: _Names28, value: Switch) -> _T: ...
    @overload
    def set(self, setting: Literal["video-mode", "video_mode"], value: _NewVideoMode2) -> _T: ...
    @overload
    def set(self, setting: Literal["aspect-ratio", "aspect_ratio"], value: _NewAspectRatio1) -> _T: ...
    @overload
    def set(self, setting: Literal["color-temperature", "color_temperature"], value: _NewColorTemperature2) -> _T: ...
    @overload
    def set(self, setting: Literal["color-space", "color_space"], value: _NewColorSpace1) -> _T: ...
    @overload
    def set(self, setting: Literal["projector-mode", "projector_mode"], value: _NewProjectorMode1) -> _T: ...
    @overload
    def set(self, setting: Literal["audio-source", "audio_source"], value: _NewAudioSource3) -> _T: ...
    @overload
    def set(self, setting: Literal["closed-captions", "closed_captions"], value: _NewClosedCaptions1) -> _T: ...
    @overload
    def set(self, setting: Literal["language"], value: _NewLanguage1) -> _T: ...
    @overload
    def set(self, setting: Literal["power-saving", "power_saving"], value: _NewPowerSaving2) -> _T: ...
    @overload
    def set(self, setting: Literal["lamp-mode", "lamp_mode"], value: _NewLampMode3) -> _T: ...

class _Apply14(Generic[_T]):
    def apply(self, saved: Saved = None, /, *, scene: str | None = None, dry_run: bool = False, deadline: float | None = None, allow_partial: bool | None = None, power: _NewPower2 = ..., source: _NewSource7 = ..., volume: int = ..., mute: Switch = ..., hide: Switch = ..., freeze: Switch = ..., video_mode: _NewVideoMode2 = ..., aspect_ratio: _NewAspectRatio1 = ..., brightness: int = ..., contrast: int = ..., saturation: int = ..., sharpness: int = ..., tint: int = ..., color_temperature: _NewColorTemperature2 = ..., color_space: _NewColorSpace1 = ..., white_intensity: int = ..., projector_mode: _NewProjectorMode1 = ..., v_keystone: int = ..., h_position: int = ..., v_position: int = ..., zoom: int = ..., auto_source: Switch = ..., wireless: Switch = ..., audio_source: _NewAudioSource3 = ..., closed_captions: _NewClosedCaptions1 = ..., language: _NewLanguage1 = ..., osd_transparency: int = ..., keypad_lock: Switch = ..., power_saving: _NewPowerSaving2 = ..., quick_shutdown: Switch = ..., lamp_mode: _NewLampMode3 = ...) -> _T: ...

class _Get11:
    @overload
    def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    def get(self, setting: Literal["source"]) -> _Source7: ...
    @overload
    def get(self, setting: _Names10) -> int: ...
    @overload
    def get(self, setting: _Names26) -> bool: ...
    @overload
    def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource3: ...
    @overload
    def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving2: ...
    @overload
    def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode3: ...
    @overload
    def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    def get(self, setting: Literal["firmware"]) -> str: ...

class _Toggle11:
    @overload
    def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    def toggle(self, setting: _Names27) -> bool | None: ...
    @overload
    def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...

class _AsyncGet11:
    @overload
    async def get(self, setting: Literal["power"]) -> _Power2: ...
    @overload
    async def get(self, setting: Literal["source"]) -> _Source7: ...
    @overload
    async def get(self, setting: _Names10) -> int: ...
    @overload
    async def get(self, setting: _Names26) -> bool: ...
    @overload
    async def get(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2: ...
    @overload
    async def get(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1: ...
    @overload
    async def get(self, setting: Literal["color-temperature", "color_temperature"]) -> _ColorTemperature2: ...
    @overload
    async def get(self, setting: Literal["color-space", "color_space"]) -> _ColorSpace1: ...
    @overload
    async def get(self, setting: Literal["projector-mode", "projector_mode"]) -> _ProjectorMode1: ...
    @overload
    async def get(self, setting: Literal["audio-source", "audio_source"]) -> _AudioSource3: ...
    @overload
    async def get(self, setting: Literal["language"]) -> _Language1: ...
    @overload
    async def get(self, setting: Literal["power-saving", "power_saving"]) -> _PowerSaving2: ...
    @overload
    async def get(self, setting: Literal["lamp-mode", "lamp_mode"]) -> _LampMode3: ...
    @overload
    async def get(self, setting: Literal["h-sync-polarity", "h_sync_polarity"]) -> _HSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["v-sync-polarity", "v_sync_polarity"]) -> _VSyncPolarity1: ...
    @overload
    async def get(self, setting: Literal["firmware"]) -> str: ...

class _AsyncToggle11:
    @overload
    async def toggle(self, setting: Literal["power"]) -> _Power2 | None: ...
    @overload
    async def toggle(self, setting: _Names27) -> bool | None: ...
    @overload
    async def toggle(self, setting: Literal["video-mode", "video_mode"]) -> _VideoMode2 | None: ...
    @overload
    async def toggle(self, setting: Literal["aspect-ratio", "aspect_ratio"]) -> _AspectRatio1 | None: ...

class _Status11(TypedDict):
    """What `status` gives."""
    power: _Power2 | None
    source: NotRequired[_Source7 | None]
    volume: NotRequired[int | None]
    mute: NotRequired[bool | None]
    hide: NotRequired[bool | None]
    video_mode: NotRequired[_VideoMode2 | None]
    aspect_ratio: NotRequired[_AspectRatio1 | None]
    brightness: NotRequired[int | None]
    contrast: NotRequired[int | None]
    saturation: NotRequired[int | None]
    sharpness: NotRequired[int | None]
    tint: NotRequired[int | None]
    color_temperature: NotRequired[_ColorTemperature2 | None]
    color_space: NotRequired[_ColorSpace1 | None]
    white_intensity: NotRequired[int | None]
    projector_mode: NotRequired[_ProjectorMode1 | None]
    v_keystone: NotRequired[int | None]
    h_position: NotRequired[int | None]
    v_position: NotRequired[int | None]
    zoom: NotRequired[int | None]
    audio_source: NotRequired[_AudioSource3 | None]
    language: NotRequired[_Language1 | None]
    osd_transparency: NotRequired[int | None]
    keypad_lock: NotRequired[bool | None]
    power_saving: NotRequired[_PowerSaving2 | None]
    lamp_mode: NotRequired[_LampMode3 | None]
    h_frequency: NotRequired[int | None]
    v_frequency: NotRequired[int | None]
    h_sync_polarity: NotRequired[_HSyncPolarity1 | None]
    v_sync_polarity: NotRequired[_VSyncPolarity1 | None]
    temperature_alert: NotRequired[bool | None]
    lamp_hours: NotRequired[int | None]
    operating_hours: NotRequired[int | None]
    firmware: NotRequired[str | None]

class _Settings14(TypedDict, total=False):
    """A dict for `apply`."""
    power: _NewPower2
    source: _NewSource7
    volume: int
    mute: Switch
    hide: Switch
    freeze: Switch
    video_mode: _NewVideoMode2
    aspect_ratio: _NewAspectRatio1
    brightness: int
    contrast: int
    saturation: int
    sharpness: int
    tint: int
    color_temperature: _NewColorTemperature2
    color_space: _NewColorSpace1
    white_intensity: int
    projector_mode: _NewProjectorMode1
    v_keystone: int
    h_position: int
    v_position: int
    zoom: int
    auto_source: Switch
    wireless: Switch
    audio_source: _NewAudioSource3
    closed_captions: _NewClosedCaptions1
    language: _NewLanguage1
    osd_transparency: int
    keypad_lock: Switch
    power_saving: _NewPowerSaving2
    quick_shutdown: Switch
    lamp_mode: _NewLampMode3

class _Report14(Report):
    @overload
    def __getitem__(self, setting: Literal["power"], /) -> OutcomeOf[_Power2]: ...
    @overload
    def __getitem__(self, setting: Literal["source"], /) -> OutcomeOf[_Source7]: ...
    @overload
    def __getitem__(self, setting: _Names8, /) -> OutcomeOf[int]: ...
    @overload
    def __getitem__(self, setting: _Names28, /) -> OutcomeOf[bool]: ...
    @overload
    def __getitem__(self, setting: Literal["video-mode", "video_mode"], /) -> OutcomeOf[_VideoMode2]: ...
    @overload
    def __getitem__(self, setting: Literal["aspect-ratio", "aspect_ratio"], /) -> OutcomeOf[_AspectRatio1]: ...
    @overload
    def __getitem__(self, setting: Literal["color-temperature", "color_temperature"], /) -> OutcomeOf[_ColorTemperature2]: ...
    @overload
    def __getitem__(self, setting: Literal["color-space", "color_space"], /) -> OutcomeOf[_ColorSpace1]: ...
    @overload
    def __getitem__(self, setting: Literal["projector-mode", "projector_mode"], /) -> OutcomeOf[_ProjectorMode1]: ...
    @overload
    def __getitem__(self, setting: Literal["audio-source", "audio_source"], /) -> OutcomeOf[_AudioSource3]: ...
    @overload
    def __getitem__(self, setting: Literal["closed-captions", "closed_captions"], /) -> OutcomeOf[_ClosedCaptions1]: ...
    @overload
    def __getitem__(self, setting: Literal["language"], /) -> OutcomeOf[_Language1]: ...
    @overload
    def __getitem__(self, setting: Literal["power-saving", "power_saving"], /) -> OutcomeOf[_PowerSaving2]: ...
    @overload
    def __getitem__(self, setting: Literal["lamp-mode", "lamp_mode"], /) -> OutcomeOf[_LampMode3]: ...
    @overload
    def __getitem__(self, setting: str, /) -> _Outcome: ...

class _HasLampMode3:
    @property
    def lamp_mode(self) -> _LampMode3:
        """Lamp power: eco, normal, dynamic, extreme-dimming."""
    @lamp_mode.setter
    def lamp_mode(self, value: _AnyLampMode3) -> None: ...

class _Limits13:
    freeze: WriteOnly[Switch]
    auto_source: WriteOnly[Switch]
    wireless: WriteOnly[Switch]
    closed_captions: WriteOnly[_NewClosedCaptions1]
    quick_shutdown: WriteOnly[Switch]
    degamma: Lacking; auto_keystone: Lacking; pip: Lacking; speaker: Lacking; alert_volume: Lacking; h_keystone: Lacking; pip_source: Lacking; pip_layout: Lacking; pip_size: Lacking; dynamic_aperture: Lacking

class Dell1100MP(_HasPower1, _Limits1, _Get1, _Toggle1, _Set1[None], _Apply1[_Report1], Known[_Keys1, Never, _Numbers1, _Toggles1, _Readable1, _Status1, _Change1], Projector):
    """A Dell 1100MP."""
    Settings: TypeAlias = _Settings1
    Status: TypeAlias = _Status1

class AsyncDell1100MP(_AsyncGet1, _AsyncToggle1, _Set1[Awaited[None]], _Apply1[Awaited[_Report1]], AsyncKnown[_Keys1, Never, _Numbers1, _Toggles1, _Readable1, _Status1, _Change1], AsyncProjector):
    """A Dell 1100MP, for asyncio."""
    Settings: TypeAlias = _Settings1
    Status: TypeAlias = _Status1

class Dell1200MP(_HasPower1, _Limits1, _Get1, _Toggle2, _Set1[None], _Apply1[_Report1], Known[_Keys2, Never, _Numbers1, _Toggles2, _Readable1, _Status1, _Change1], Projector):
    """A Dell 1200MP."""
    Settings: TypeAlias = _Settings1
    Status: TypeAlias = _Status1

class AsyncDell1200MP(_AsyncGet1, _AsyncToggle2, _Set1[Awaited[None]], _Apply1[Awaited[_Report1]], AsyncKnown[_Keys2, Never, _Numbers1, _Toggles2, _Readable1, _Status1, _Change1], AsyncProjector):
    """A Dell 1200MP, for asyncio."""
    Settings: TypeAlias = _Settings1
    Status: TypeAlias = _Status1

class Dell1201MP(_HasPower1, _Limits1, _Get1, _Toggle2, _Set1[None], _Apply1[_Report1], Known[_Keys2, Never, _Numbers1, _Toggles2, _Readable1, _Status1, _Change1], Projector):
    """A Dell 1201MP."""
    Settings: TypeAlias = _Settings1
    Status: TypeAlias = _Status1

class AsyncDell1201MP(_AsyncGet1, _AsyncToggle2, _Set1[Awaited[None]], _Apply1[Awaited[_Report1]], AsyncKnown[_Keys2, Never, _Numbers1, _Toggles2, _Readable1, _Status1, _Change1], AsyncProjector):
    """A Dell 1201MP, for asyncio."""
    Settings: TypeAlias = _Settings1
    Status: TypeAlias = _Status1

class Dell1409X(_HasPower2, _HasVideoMode1, _HasAspectRatio1, _HasColorTemperature1, _HasColorSpace1, _HasProjectorMode1, _HasLanguage1, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits2, _Get2, _Toggle3, _Set2[None], _Apply2[_Report2], Known[_Keys3, _Writes1, _Numbers2, _Toggles3, _Readable2, _Status2, _Change2], Projector):
    """A Dell 1409X."""
    Settings: TypeAlias = _Settings2
    Status: TypeAlias = _Status2

class AsyncDell1409X(_AsyncGet2, _AsyncToggle3, _Set2[Awaited[None]], _Apply2[Awaited[_Report2]], AsyncKnown[_Keys3, _Writes1, _Numbers2, _Toggles3, _Readable2, _Status2, _Change2], AsyncProjector):
    """A Dell 1409X, for asyncio."""
    Settings: TypeAlias = _Settings2
    Status: TypeAlias = _Status2

class Dell1609WX(_HasPower2, _HasSource1, _HasVideoMode1, _HasAspectRatio1, _HasColorTemperature1, _HasColorSpace1, _HasProjectorMode1, _HasLanguage1, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits3, _Get3, _Toggle3, _Set2[None], _Apply2[_Report2], Known[_Keys4, _Writes1, _Numbers2, _Toggles3, _Readable3, _Status3, _Change3], Projector):
    """A Dell 1609WX."""
    Settings: TypeAlias = _Settings2
    Status: TypeAlias = _Status3

class AsyncDell1609WX(_AsyncGet3, _AsyncToggle3, _Set2[Awaited[None]], _Apply2[Awaited[_Report2]], AsyncKnown[_Keys4, _Writes1, _Numbers2, _Toggles3, _Readable3, _Status3, _Change3], AsyncProjector):
    """A Dell 1609WX, for asyncio."""
    Settings: TypeAlias = _Settings2
    Status: TypeAlias = _Status3

class Dell1800MP(_HasPower1, _Limits4, _Get1, _Toggle2, _Set3[None], _Apply3[_Report3], Known[_Keys5, Never, _Numbers3, _Toggles2, _Readable1, _Status1, _Change1], Projector):
    """A Dell 1800MP."""
    Settings: TypeAlias = _Settings3
    Status: TypeAlias = _Status1

class AsyncDell1800MP(_AsyncGet1, _AsyncToggle2, _Set3[Awaited[None]], _Apply3[Awaited[_Report3]], AsyncKnown[_Keys5, Never, _Numbers3, _Toggles2, _Readable1, _Status1, _Change1], AsyncProjector):
    """A Dell 1800MP, for asyncio."""
    Settings: TypeAlias = _Settings3
    Status: TypeAlias = _Status1

class Dell2300MP(_HasPower1, _Limits5, _Get1, _Toggle1, _Set4[None], _Apply4[_Report4], Known[_Keys6, Never, _Numbers1, _Toggles1, _Readable1, _Status1, _Change1], Projector):
    """A Dell 2300MP."""
    Settings: TypeAlias = _Settings4
    Status: TypeAlias = _Status1

class AsyncDell2300MP(_AsyncGet1, _AsyncToggle1, _Set4[Awaited[None]], _Apply4[Awaited[_Report4]], AsyncKnown[_Keys6, Never, _Numbers1, _Toggles1, _Readable1, _Status1, _Change1], AsyncProjector):
    """A Dell 2300MP, for asyncio."""
    Settings: TypeAlias = _Settings4
    Status: TypeAlias = _Status1

class Dell2400MP(_HasPower1, _Limits5, _Get1, _Toggle1, _Set4[None], _Apply4[_Report4], Known[_Keys7, Never, _Numbers3, _Toggles1, _Readable1, _Status1, _Change1], Projector):
    """A Dell 2400MP."""
    Settings: TypeAlias = _Settings4
    Status: TypeAlias = _Status1

class AsyncDell2400MP(_AsyncGet1, _AsyncToggle1, _Set4[Awaited[None]], _Apply4[Awaited[_Report4]], AsyncKnown[_Keys7, Never, _Numbers3, _Toggles1, _Readable1, _Status1, _Change1], AsyncProjector):
    """A Dell 2400MP, for asyncio."""
    Settings: TypeAlias = _Settings4
    Status: TypeAlias = _Status1

class Dell4100MP(_HasPower1, _Limits6, _Get1, _Toggle4, _Set5[None], _Apply5[_Report5], Known[_Keys8, Never, _Numbers3, _Toggles4, _Readable1, _Status1, _Change1], Projector):
    """A Dell 4100MP."""
    Settings: TypeAlias = _Settings5
    Status: TypeAlias = _Status1

class AsyncDell4100MP(_AsyncGet1, _AsyncToggle4, _Set5[Awaited[None]], _Apply5[Awaited[_Report5]], AsyncKnown[_Keys8, Never, _Numbers3, _Toggles4, _Readable1, _Status1, _Change1], AsyncProjector):
    """A Dell 4100MP, for asyncio."""
    Settings: TypeAlias = _Settings5
    Status: TypeAlias = _Status1

class Dell4210X(_HasPower2, _HasSource2, _HasVideoMode2, _HasAspectRatio1, _HasColorTemperature2, _HasColorSpace1, _HasProjectorMode1, _HasAudioSource1, _HasLanguage1, _HasPowerSaving1, _HasLampMode1, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits7, _Get4, _Toggle5, _Set6[None], _Apply6[_Report6], Known[_Keys9, _Writes2, _Numbers4, _Toggles5, _Readable4, _Status4, _Change4], Projector):
    """A Dell 4210X."""
    Settings: TypeAlias = _Settings6
    Status: TypeAlias = _Status4

class AsyncDell4210X(_AsyncGet4, _AsyncToggle5, _Set6[Awaited[None]], _Apply6[Awaited[_Report6]], AsyncKnown[_Keys9, _Writes2, _Numbers4, _Toggles5, _Readable4, _Status4, _Change4], AsyncProjector):
    """A Dell 4210X, for asyncio."""
    Settings: TypeAlias = _Settings6
    Status: TypeAlias = _Status4

class Dell4220(_HasPower2, _HasSource3, _HasVideoMode2, _HasAspectRatio1, _HasColorTemperature2, _HasColorSpace1, _HasProjectorMode1, _HasAudioSource2, _HasLanguage1, _HasPowerSaving1, _HasLampMode1, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits8, _Get5, _Toggle6, _Set7[None], _Apply7[_Report7], Known[_Keys10, _Writes3, _Numbers4, _Toggles6, _Readable5, _Status5, _Change5], Projector):
    """A Dell 4220."""
    Settings: TypeAlias = _Settings7
    Status: TypeAlias = _Status5

class AsyncDell4220(_AsyncGet5, _AsyncToggle6, _Set7[Awaited[None]], _Apply7[Awaited[_Report7]], AsyncKnown[_Keys10, _Writes3, _Numbers4, _Toggles6, _Readable5, _Status5, _Change5], AsyncProjector):
    """A Dell 4220, for asyncio."""
    Settings: TypeAlias = _Settings7
    Status: TypeAlias = _Status5

class Dell4320(_HasPower2, _HasSource3, _HasVideoMode2, _HasAspectRatio1, _HasColorTemperature2, _HasColorSpace1, _HasProjectorMode1, _HasAudioSource2, _HasLanguage1, _HasPowerSaving1, _HasLampMode1, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits8, _Get5, _Toggle6, _Set7[None], _Apply7[_Report7], Known[_Keys10, _Writes3, _Numbers4, _Toggles6, _Readable5, _Status5, _Change5], Projector):
    """A Dell 4320."""
    Settings: TypeAlias = _Settings7
    Status: TypeAlias = _Status5

class AsyncDell4320(_AsyncGet5, _AsyncToggle6, _Set7[Awaited[None]], _Apply7[Awaited[_Report7]], AsyncKnown[_Keys10, _Writes3, _Numbers4, _Toggles6, _Readable5, _Status5, _Change5], AsyncProjector):
    """A Dell 4320, for asyncio."""
    Settings: TypeAlias = _Settings7
    Status: TypeAlias = _Status5

class Dell4350(_HasPower2, _HasSource4, _HasVideoMode2, _HasAspectRatio1, _HasColorTemperature2, _HasColorSpace1, _HasProjectorMode1, _HasAudioSource3, _HasLanguage1, _HasPowerSaving2, _HasLampMode2, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits8, _Get6, _Toggle7, _Set8[None], _Apply8[_Report8], Known[_Keys11, _Writes3, _Numbers4, _Toggles6, _Readable5, _Status6, _Change6], Projector):
    """A Dell 4350."""
    Settings: TypeAlias = _Settings8
    Status: TypeAlias = _Status6

class AsyncDell4350(_AsyncGet6, _AsyncToggle7, _Set8[Awaited[None]], _Apply8[Awaited[_Report8]], AsyncKnown[_Keys11, _Writes3, _Numbers4, _Toggles6, _Readable5, _Status6, _Change6], AsyncProjector):
    """A Dell 4350, for asyncio."""
    Settings: TypeAlias = _Settings8
    Status: TypeAlias = _Status6

class Dell5100MP(_HasPower1, _Limits9, _Get1, _Toggle4, _Set9[None], _Apply9[_Report9], Known[_Keys12, Never, _Numbers3, _Toggles4, _Readable1, _Status1, _Change1], Projector):
    """A Dell 5100MP."""
    Settings: TypeAlias = _Settings9
    Status: TypeAlias = _Status1

class AsyncDell5100MP(_AsyncGet1, _AsyncToggle4, _Set9[Awaited[None]], _Apply9[Awaited[_Report9]], AsyncKnown[_Keys12, Never, _Numbers3, _Toggles4, _Readable1, _Status1, _Change1], AsyncProjector):
    """A Dell 5100MP, for asyncio."""
    Settings: TypeAlias = _Settings9
    Status: TypeAlias = _Status1

class Dell7609WU(_HasPower2, _HasSource5, _HasVideoMode2, _HasAspectRatio1, _HasColorTemperature2, _HasColorSpace1, _HasProjectorMode1, _HasAudioSource4, _HasLanguage1, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits10, _Get7, _Toggle8, _Set10[None], _Apply10[_Report10], Known[_Keys13, _Writes4, _Numbers5, _Toggles3, _Readable6, _Status7, _Change7], Projector):
    """A Dell 7609WU."""
    Settings: TypeAlias = _Settings10
    Status: TypeAlias = _Status7

class AsyncDell7609WU(_AsyncGet7, _AsyncToggle8, _Set10[Awaited[None]], _Apply10[Awaited[_Report10]], AsyncKnown[_Keys13, _Writes4, _Numbers5, _Toggles3, _Readable6, _Status7, _Change7], AsyncProjector):
    """A Dell 7609WU, for asyncio."""
    Settings: TypeAlias = _Settings10
    Status: TypeAlias = _Status7

class Dell7700FullHD(_HasPower2, _HasSource6, _HasVideoMode2, _HasAspectRatio1, _HasColorTemperature2, _HasColorSpace1, _HasProjectorMode1, _HasPipSource1, _HasPipLayout1, _HasPipSize1, _HasDynamicAperture1, _HasAudioSource5, _HasLanguage1, _HasPowerSaving1, _HasLampMode1, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits11, _Get8, _Toggle9, _Set11[None], _Apply11[_Report11], Known[_Keys14, _Writes5, _Numbers5, _Toggles7, _Readable7, _Status8, _Change8], Projector):
    """A Dell 7700FullHD."""
    Settings: TypeAlias = _Settings11
    Status: TypeAlias = _Status8

class AsyncDell7700FullHD(_AsyncGet8, _AsyncToggle9, _Set11[Awaited[None]], _Apply11[Awaited[_Report11]], AsyncKnown[_Keys14, _Writes5, _Numbers5, _Toggles7, _Readable7, _Status8, _Change8], AsyncProjector):
    """A Dell 7700FullHD, for asyncio."""
    Settings: TypeAlias = _Settings11
    Status: TypeAlias = _Status8

class DellGeneric(_HasPower2, _HasSource7, _Limits12, _Get9, _Toggle10, _Set12[None], _Apply12[_Report12], Known[_Keys15, _Writes6, _Numbers6, _Toggles8, _Readable8, _Status9, _Change9], Projector):
    """A Dell generic model."""
    Settings: TypeAlias = _Settings12
    Status: TypeAlias = _Status9

class AsyncDellGeneric(_AsyncGet9, _AsyncToggle10, _Set12[Awaited[None]], _Apply12[Awaited[_Report12]], AsyncKnown[_Keys15, _Writes6, _Numbers6, _Toggles8, _Readable8, _Status9, _Change9], AsyncProjector):
    """A Dell generic model, for asyncio."""
    Settings: TypeAlias = _Settings12
    Status: TypeAlias = _Status9

class DellS500(_HasPower2, _HasSource3, _HasVideoMode2, _HasAspectRatio1, _HasColorTemperature2, _HasColorSpace1, _HasProjectorMode1, _HasAudioSource3, _HasLanguage1, _HasPowerSaving1, _HasLampMode1, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits8, _Get10, _Toggle6, _Set13[None], _Apply13[_Report13], Known[_Keys10, _Writes3, _Numbers4, _Toggles6, _Readable5, _Status10, _Change10], Projector):
    """A Dell S500."""
    Settings: TypeAlias = _Settings13
    Status: TypeAlias = _Status10

class AsyncDellS500(_AsyncGet10, _AsyncToggle6, _Set13[Awaited[None]], _Apply13[Awaited[_Report13]], AsyncKnown[_Keys10, _Writes3, _Numbers4, _Toggles6, _Readable5, _Status10, _Change10], AsyncProjector):
    """A Dell S500, for asyncio."""
    Settings: TypeAlias = _Settings13
    Status: TypeAlias = _Status10

class DellS520(_HasPower2, _HasSource3, _HasVideoMode2, _HasAspectRatio1, _HasColorTemperature2, _HasColorSpace1, _HasProjectorMode1, _HasAudioSource3, _HasLanguage1, _HasPowerSaving2, _HasLampMode3, _HasHSyncPolarity1, _HasVSyncPolarity1, _Limits13, _Get11, _Toggle11, _Set14[None], _Apply14[_Report14], Known[_Keys16, _Writes7, _Numbers4, _Toggles9, _Readable9, _Status11, _Change11], Projector):
    """A Dell S520."""
    Settings: TypeAlias = _Settings14
    Status: TypeAlias = _Status11

class AsyncDellS520(_AsyncGet11, _AsyncToggle11, _Set14[Awaited[None]], _Apply14[Awaited[_Report14]], AsyncKnown[_Keys16, _Writes7, _Numbers4, _Toggles9, _Readable9, _Status11, _Change11], AsyncProjector):
    """A Dell S520, for asyncio."""
    Settings: TypeAlias = _Settings14
    Status: TypeAlias = _Status11
