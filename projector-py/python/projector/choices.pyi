# Generated from spec/ by `cargo regenerate`. Do not edit.
"""The values of the settings that are choices. Each equals its plain name."""

from ._choice import Choice as Choice
from ._choice import Unknown as Unknown

class AlertVolume(Choice):
    """Loudness of alert tones."""

    OFF = "off"
    LOW = "low"
    MID = "mid"
    HIGH = "high"

class AspectRatio(Choice):
    """Shape of the picture."""

    ORIGINAL = "original"
    V4_3 = "4:3"
    V16_9 = "16:9"

class AudioSource(Choice):
    """The sound input."""

    AUDIO_A = "audio-a"
    AUDIO_B = "audio-b"
    AUDIO_C = "audio-c"
    HDMI = "hdmi"
    WIRELESS_LAN = "wireless-lan"
    MICROPHONE = "microphone"
    DISPLAYPORT = "displayport"
    HDMI_B = "hdmi-b"

class ClosedCaptions(Choice):
    """Caption channel."""

    OFF = "off"
    CC1 = "cc1"
    CC2 = "cc2"
    CC3 = "cc3"
    CC4 = "cc4"

class ColorSpace(Choice):
    """Colour encoding of the input."""

    RGB = "rgb"
    YCBCR = "ycbcr"
    YPBPR = "ypbpr"

class ColorTemperature(Choice):
    """White point."""

    LOW = "low"
    MID = "mid"
    HIGH = "high"
    CUSTOM = "custom"

class DynamicAperture(Choice):
    """Iris control."""

    OFF = "off"
    DYNAMIC = "dynamic"
    STATIC = "static"
    AUTO = "auto"

class HSyncPolarity(Choice):
    """Polarity of the horizontal sync."""

    NEGATIVE = "negative"
    POSITIVE = "positive"

class LampMode(Choice):
    """Lamp power."""

    ECO = "eco"
    NORMAL = "normal"
    DYNAMIC = "dynamic"
    EXTREME_DIMMING = "extreme-dimming"

class Language(Choice):
    """Menu language."""

    ENGLISH = "english"
    GERMAN = "german"
    FRENCH = "french"
    ITALIAN = "italian"
    SPANISH = "spanish"
    POLISH = "polish"
    SWEDISH = "swedish"
    DUTCH = "dutch"
    PORTUGUESE = "portuguese"
    JAPANESE = "japanese"
    TRADITIONAL_CHINESE = "traditional-chinese"
    SIMPLIFIED_CHINESE = "simplified-chinese"
    KOREAN = "korean"
    RUSSIAN = "russian"
    ARABIC = "arabic"

class PipLayout(Choice):
    """Corner of the small picture."""

    TOP_LEFT = "top-left"
    TOP_RIGHT = "top-right"
    BOTTOM_LEFT = "bottom-left"
    BOTTOM_RIGHT = "bottom-right"

class PipSize(Choice):
    """Size of the small picture."""

    SMALL = "small"
    MID = "mid"
    LARGE = "large"
    HALF = "half"

class PipSource(Choice):
    """The input in the small picture."""

    VGA_A = "vga-a"
    VGA_B = "vga-b"
    HDMI = "hdmi"
    S_VIDEO = "s-video"
    COMPOSITE = "composite"
    WIRELESS_DISPLAY = "wireless-display"
    HDMI_B = "hdmi-b"
    COMPONENT = "component"

class Power(Choice):
    """Power state."""

    STANDBY = "standby"
    ON = "on"
    WARMING_UP = "warming-up"
    COOLING = "cooling"
    POWER_SAVING = "power-saving"

class PowerSaving(Choice):
    """Time without a signal before the lamp goes off."""

    OFF = "off"
    V30 = "30"
    V60 = "60"
    V90 = "90"
    V120 = "120"
    V5 = "5"
    V10 = "10"
    V15 = "15"
    V20 = "20"
    V25 = "25"
    V35 = "35"
    V40 = "40"
    V45 = "45"
    V50 = "50"
    V55 = "55"
    V65 = "65"
    V70 = "70"
    V75 = "75"
    V80 = "80"
    V85 = "85"
    V95 = "95"
    V100 = "100"
    V105 = "105"
    V110 = "110"
    V115 = "115"

class ProjectorMode(Choice):
    """How the projector is mounted."""

    FRONT = "front"
    FRONT_CEILING = "front-ceiling"
    REAR = "rear"
    REAR_CEILING = "rear-ceiling"

class Source(Choice):
    """The input on show."""

    VGA_A = "vga-a"
    VGA_YPBPR = "vga-ypbpr"
    VGA_YCBCR = "vga-ycbcr"
    S_VIDEO = "s-video"
    COMPOSITE = "composite"
    NONE = "none"
    VGA_B = "vga-b"
    DVI = "dvi"
    M1_ANALOG = "m1-analog"
    M1_DIGITAL = "m1-digital"
    M1_YPBPR = "m1-ypbpr"
    M1_YCBCR = "m1-ycbcr"
    COMPONENT = "component"
    RCA_YCBCR = "rca-ycbcr"
    CARD_READER = "card-reader"
    WIRELESS = "wireless"
    HDMI = "hdmi"
    WIRELESS_DISPLAY = "wireless-display"
    USB_DISPLAY = "usb-display"
    USB_VIEWER = "usb-viewer"
    BNC_ANALOG = "bnc-analog"
    BNC_YPBPR = "bnc-ypbpr"
    BNC_YCBCR = "bnc-ycbcr"
    DISPLAYPORT = "displayport"
    HDMI_B = "hdmi-b"

class VSyncPolarity(Choice):
    """Polarity of the vertical sync."""

    NEGATIVE = "negative"
    POSITIVE = "positive"

class VideoMode(Choice):
    """Picture preset."""

    PC = "pc"
    MOVIE = "movie"
    SRGB = "srgb"
    GAME = "game"
    CUSTOM = "custom"
    PRESENTATION = "presentation"
    BRIGHT = "bright"
