//! The explorer page, in a browser.

use serde_json::json;

use crate::browser::Browser;
use crate::sample;
use crate::support::corpus::LUA;
use crate::support::workspace::{Printed, Workspace};

fn opened(here: &Workspace, arguments: &str) -> Browser {
    here.run(&format!("KILNCC_VERIFY=1 kilncc --emit=html {arguments} -o page.html"));
    let browser = Browser::start();
    browser.open(&here.path("page.html"));
    browser
}

fn texts(browser: &Browser, selector: &str) -> String {
    browser.all(selector, "textContent").join("\n")
}

#[test]
fn pointing_picking_and_warnings() {
    let here = sample();
    let browser = opened(&here, "-Wall sample.c");
    assert_eq!(browser.all("#functions option", "value"), ["never_called", "total", "main"]);

    browser.point_at("#source [data-line='10']");
    assert_eq!(browser.all("#functions", "value"), ["total"]);
    assert_eq!(browser.all("#source .lit", "dataset.line"), ["10"]);
    texts(&browser, "#ir .lit").has("load $0.pairs").has("store $2.sum").lacks("compare");
    texts(&browser, "#assembly .lit").has("add").lacks("ret");
    assert_eq!(browser.all("#graph .node.lit", "dataset.block").len(), 1);
    texts(&browser, "#graph .node.lit").has("sum += TWICE");
    let colours = browser.all("#ir .row", "computedStyleMap().get('background-color').toString()");
    assert!(colours.iter().any(|colour| *colour != colours[0]), "a lit row looks different");

    browser.point_at("#assembly [data-line='12']");
    assert_eq!(browser.all("#source .lit", "dataset.line"), ["12"]);
    browser.point_at("#graph .node[data-block='b0']");
    assert_eq!(browser.all("#source .lit", "dataset.line"), ["5", "7", "9"]);

    // `count` is assigned on line 11, but nothing reads that value.
    browser.click("#variables [data-variable='1']");
    assert_eq!(browser.all("#variables [aria-pressed='true']", "textContent"), ["count"]);
    assert_eq!(browser.all("#source .live", "dataset.line"), ["5", "7", "9", "10"]);
    texts(&browser, "#ir .live").has("load $1.count").lacks("store $1.count, 9");
    assert_eq!(browser.all("#graph .node.live", "dataset.block").len(), 3);
    browser.click("#ir [data-line='12'] .local");
    assert_eq!(browser.all("#source .live", "dataset.line"), ["7", "9", "10", "11", "12"]);
    browser.click_word("#source [data-line='10']", "pairs");
    assert_eq!(browser.all("#variables [aria-pressed='true']", "textContent"), ["pairs"]);

    browser.click("#source [data-line='7'] .keyword");
    browser.point_at("#source [data-line='12']");
    assert_eq!(browser.all("#source .lit", "dataset.line"), ["7"], "a click holds the highlight");

    texts(&browser, "#source [data-line='8'] + .warning").has("'spare'").has("[-Wunused-variable]");
    browser.click("#functions option:last-child");
    texts(&browser, "#ir").has("call @printf");
    assert_eq!(browser.all("#variables :disabled", "textContent"), ["one"]);
    assert_eq!(browser.complaints(), json!([]));
    assert_eq!(browser.evaluate("return performance.getEntriesByType('resource').length", ""), 0);
}

#[test]
fn source_text_stays_text() {
    let here = sample();
    here.run("echo '#warning <img id=y> </div>' >> awkward.c; mv awkward.c '<img id=z>&.c'");
    let browser = opened(&here, "'<img id=z>&.c'");
    assert_eq!(browser.all("img", "id"), [""; 0]);
    let lines = [r#"puts("</script><img id=x>");"#, r#"puts("<!-- \"\\\\N\xe9");"#, r#"puts("&lt;{{script}}\x01");"#];
    assert_eq!(browser.all("#source .row", "textContent")[2..5], lines);
    texts(&browser, "#graph").has(lines[2]);
    texts(&browser, ".warning").has("<img id=y> </div>");
    texts(&browser, "h1").has("<img id=z>&.c");
    here.write("asm.c", "void f(void) { __asm__(\".ascii \\\"</script><img>\\\"\"); }");
    here.run("kilncc --emit=html asm.c -o asm.html");
    browser.open(&here.path("asm.html"));
    texts(&browser, "#ir").has("</script><img>");
    texts(&browser, "#assembly").has("</script><img>");
    assert_eq!(browser.complaints(), json!([]));
}

#[test]
fn an_interpreters_loop_can_be_explored() {
    let (here, source) = (Workspace::with(&[]), LUA.folder().join("lvm.c"));
    let line = here.run(&format!("grep -n 'luaH_resize(L, t, c, b)' '{}' | cut -d: -f1", source.display()));
    let browser = opened(&here, &format!("-O1 '{}'", source.display()));
    browser.point_at(&format!("#source [data-line='{}']", line.trim()));
    assert_eq!(browser.all("#functions", "value"), ["luaV_execute"]);
    assert!(browser.all("#graph .node", "dataset.block").len() > 500);
    texts(&browser, "#assembly .lit").has("luaH_resize");
    let waits_until_seen = "return new Promise(function look(done) {
        const isSeen = (it) => { const box = it.getBoundingClientRect();
            return it.contains(document.elementFromPoint(box.left + 9, box.top + 9)); };
        const panes = ['#ir', '#graph', '#assembly'].map((pane) => [...document.querySelectorAll(pane + ' .lit')]);
        panes.every((lit) => lit.some(isSeen)) ? done(true) : setTimeout(look, 50, done); })";
    assert_eq!(browser.evaluate(waits_until_seen, ""), true);
    assert_eq!(browser.complaints(), json!([]));
}

#[test]
fn every_target_has_assembly_for_a_line() {
    let here = Workspace::with(&[("a.c", "int callee(int);\nint caller(int x) {\n  return callee(x) + 1;\n}\n")]);
    for (_, platform) in &crate::support::platforms::ALL {
        let page = here.run(&format!("kilncc --target={} -O1 --emit=html a.c", platform.triple));
        let data = page
            .split_once("application/json\">")
            .and_then(|(_, rest)| rest.split_once("</script>"))
            .expect("it has data")
            .0;
        let functions: serde_json::Value = serde_json::from_str(data).expect("the data is JSON");
        let mut rows = functions[0]["assembly"].as_array().into_iter().flatten();
        assert!(
            rows.any(|row| row[0] == 3 && row[1].to_string().contains("callee")),
            "{}: {functions}",
            platform.triple
        );
    }
}
