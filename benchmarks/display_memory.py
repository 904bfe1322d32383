"""The memory of the page and its server over ten minutes, with sound on and both views in use."""

import psutil

from benchmarks.display_lab import lab_messages, lab_on_a_page

MINUTES = 10
FULL_BY_MINUTE = 3  # the page keeps two minutes of results, and the server two and a half


def measure(page, inspector, server):
    inspector.send("HeapProfiler.collectGarbage")
    metrics = {each["name"]: each["value"] for each in inspector.send("Performance.getMetrics")["metrics"]}
    processes = page.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    renderers = [psutil.Process(each["id"]) for each in processes if each["type"] == "renderer"]
    return {
        "heap MB": metrics["JSHeapUsedSize"] / 1e6,
        "nodes": metrics["Nodes"],
        "listeners": metrics["JSEventListeners"],
        "renderer MB": max(renderer.memory_info().rss for renderer in renderers) / 1e6,
        "server MB": psutil.Process(server.pid).memory_info().rss / 1e6,
    }


def print_row(label, cells):
    print(f"{label:>8}" + "".join(f"{cell:>13}" for cell in cells), flush=True)


def main():
    readings = []
    with lab_on_a_page(lab_messages(), "operator") as (_, page, server):
        inspector = page.context.new_cdp_session(page)
        inspector.send("Performance.enable")
        for key in "sm":
            page.keyboard.press(key)
        for minute in range(1, MINUTES + 1):
            for key, seconds in (("w", 15), ("o", 45)):
                page.keyboard.press(key)
                page.wait_for_timeout(1000 * seconds)
            readings.append(measure(page, inspector, server))
            if minute == 1:
                print_row("minute", readings[0])
            print_row(minute, (f"{value:.1f}" for value in readings[-1].values()))
    full, last = readings[FULL_BY_MINUTE - 1], readings[-1]
    print_row(f"{MINUTES} / {FULL_BY_MINUTE}", (f"{last[name] / full[name]:.2f}" for name in last))


if __name__ == "__main__":
    main()
