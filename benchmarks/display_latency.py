"""Time from publishing a step's record to the end of the frame that draws it, in each view."""

import numpy as np

from benchmarks.display_lab import lab_messages, lab_on_a_page

SECONDS = 55
FRAME_S = 1 / 60
# The topic, and the element that shows its record's number.
VIEWS = {"walker": ("feedback", ".score strong"), "operator": ("step", "[aria-label=Steps] .count")}

# The page draws in an animation frame, and a message posted from there is read once that frame has been rendered.
WATCH = """(selector) => {
    window.drawnMs = {};
    window.framesMs = [];
    const channel = new MessageChannel();
    channel.port1.onmessage = ({ data }) => (drawnMs[data] ??= Date.now());
    new MutationObserver(() => {
        const number = document.querySelector(selector)?.textContent;
        if (number && !(number in drawnMs)) channel.port2.postMessage(number);
    }).observe(document.body, { childList: true, subtree: true });
    const tick = (nowMs) => framesMs.push(nowMs) && requestAnimationFrame(tick);
    requestAnimationFrame(tick);
}"""


def main():
    messages = lab_messages()
    print("In frames of 1/60 s:")
    print(f"{'view':10}{'published':>10}{'drawn':>7}{'median':>8}{'95th':>7}{'its frame':>11}")
    for view, (topic, selector) in VIEWS.items():
        with lab_on_a_page(messages, view) as (lab, page, _):
            page.evaluate(WATCH, selector)
            page.wait_for_timeout(1000 * SECONDS)
            lab.has_ended.set()
            page.wait_for_timeout(500)
            drawn_ms, frames_ms = page.evaluate("[drawnMs, framesMs]")
        published_s = lab.published_s[topic]
        delays_s = [at_ms / 1000 - published_s[int(number) - 1] for number, at_ms in drawn_ms.items()]
        median, high = np.percentile(delays_s, [50, 95]) / FRAME_S
        own_frame = np.mean(np.diff(frames_ms)) / 1000 / FRAME_S
        print(f"{view:10}{len(published_s):10}{len(delays_s):7}{median:8.2f}{high:7.2f}{own_frame:11.2f}")


if __name__ == "__main__":
    main()
