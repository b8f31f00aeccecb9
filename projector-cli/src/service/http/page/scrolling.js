// Keeps a touch that only stops a scroll from acting as a tap.

/** A finger that is back this soon after a scroll came to stop it. */
const CATCH_WITHIN_MS = 400;

/**
 * A browser gives no click to a touch that stops a flick, unless the end of the page has stopped it just before. This
 * withholds that click too, from every control.
 */
export function ignoreLateCatches() {
  /** @type {"tap" | "catch" | "scroll"} */
  let touch = "tap";
  let scrollEndedAt = -Infinity;
  addEventListener("touchstart", (event) => {
    touch = event.timeStamp - scrollEndedAt < CATCH_WITHIN_MS ? "catch" : "tap";
  });
  addEventListener("pointercancel", () => (touch = "scroll"));
  // A flick goes on after the finger has left. A scroll that begins after a pause is not that flick.
  addEventListener("scroll", (event) => {
    if (touch === "scroll" && event.timeStamp - scrollEndedAt < CATCH_WITHIN_MS) scrollEndedAt = event.timeStamp;
  });
  addEventListener("touchend", (event) => {
    if (touch === "scroll") scrollEndedAt = event.timeStamp;
    if (touch === "catch" && event.cancelable) event.preventDefault();
  });
}
