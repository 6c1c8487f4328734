//! Headless Chromium, driven through chromedriver on loopback.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1500,900",
];

pub struct Browser {
    driver: Child,
    agent: ureq::Agent,
    /// The session's, once there is one.
    address: String,
}

impl Browser {
    pub fn start() -> Browser {
        let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let mut driver = driver.expect("chromedriver comes with the package chromium-driver");
        let mut lines = BufReader::new(driver.stdout.take().expect("it was piped")).lines().map_while(Result::ok);
        let port =
            lines.find_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()));
        std::thread::spawn(move || lines.count());
        let agent = ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().into();
        let mut browser =
            Browser { driver, agent, address: format!("http://127.0.0.1:{}/session", port.unwrap_or_default()) };

        // SAFETY: it takes no arguments and cannot fail.
        let is_root = unsafe { libc::geteuid() } == 0;
        let flags: Vec<_> = FLAGS.into_iter().chain(is_root.then_some("--no-sandbox")).collect();
        let wanted = json!({ "goog:chromeOptions": { "args": flags }, "goog:loggingPrefs": { "browser": "ALL" } });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.address += &format!("/{}", session["sessionId"].as_str().expect("a session has an id"));
        browser
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let mut response =
            self.agent.post(format!("{}{path}", self.address)).send(body.to_string()).expect("chromedriver answers");
        let text = response.body_mut().read_to_string().expect("the answer is text");
        assert!(response.status().is_success(), "{path} {body}: {text}");
        serde_json::from_str::<Value>(&text).expect("the answer is JSON")["value"].take()
    }

    pub fn open(&self, page: &Path) {
        self.post("/url", json!({ "url": format!("file://{}", page.display()) }));
    }

    /// Runs the body of a function. If that returns a promise, this waits for it.
    pub fn evaluate(&self, script: &str, argument: &str) -> Value {
        self.post("/execute/sync", json!({ "script": script, "args": [argument] }))
    }

    /// A property, such as `textContent` or `dataset.line`, of each element that fits.
    pub fn all(&self, selector: &str, property: &str) -> Vec<String> {
        let script = format!("return [...document.querySelectorAll(arguments[0])].map((it) => it.{property})");
        serde_json::from_value(self.evaluate(&script, selector)).expect("the property is a string")
    }

    fn find(&self, selector: &str) -> Value {
        self.post("/element", json!({ "using": "css selector", "value": selector }))
    }

    /// Moves the mouse to the start of an element.
    pub fn point_at(&self, selector: &str) {
        let script =
            "const it = document.querySelector(arguments[0]); it.scrollIntoView({ block: 'center', inline: 'start' });
            return new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => {
                const box = it.getBoundingClientRect(); done([box.left + 6, box.top + 6].map(Math.round)); })))";
        let place = self.evaluate(script, selector);
        let motion = json!({ "type": "pointerMove", "x": place[0], "y": place[1] });
        self.post("/actions", json!({ "actions": [{ "type": "pointer", "id": "mouse", "actions": [motion] }] }));
    }

    pub fn click(&self, selector: &str) {
        let element = self.find(selector);
        let id = element.as_object().and_then(|fields| fields.values().next()?.as_str()).expect("an element has an id");
        self.post(&format!("/element/{id}/click"), json!({}));
    }

    /// Clicks after the first letter of a word in an element's last run of text.
    pub fn click_word(&self, selector: &str, word: &str) {
        let script = format!(
            "const text = document.querySelector(arguments[0]).lastChild, range = new Range(), at = text.data.indexOf({});
            range.setStart(text, at), range.setEnd(text, at + 1);
            const box = range.getBoundingClientRect(); return [box.right, box.top + 6].map(Math.round)",
            json!(word)
        );
        let place = self.evaluate(&script, selector);
        let motion = json!({ "type": "pointerMove", "x": place[0], "y": place[1] });
        let steps = json!([motion, { "type": "pointerDown", "button": 0 }, { "type": "pointerUp", "button": 0 }]);
        self.post("/actions", json!({ "actions": [{ "type": "pointer", "id": "mouse", "actions": steps }] }));
    }

    /// What the console has shown: script errors, and loads that were refused.
    pub fn complaints(&self) -> Value {
        self.post("/se/log", json!({ "type": "browser" }))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Ending the session closes Chromium.
        let _ = self.agent.delete(&self.address).call();
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}
