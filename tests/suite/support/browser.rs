//! Chromium, driven through chromedriver on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

/// Without these, Chromium calls home.
const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
];

pub struct Browser {
    driver: Child,
    port: u16,
    session: String,
}

/// Chromium does not start as root with its sandbox.
fn is_root() -> bool {
    #[cfg(unix)]
    return rustix::process::geteuid().is_root();
    #[cfg(not(unix))]
    false
}

impl Browser {
    /// `None` if it is not installed. Under CI that is a failure.
    pub fn start() -> Option<Self> {
        let browser = ["chromium", "chromium-browser", "google-chrome"].iter().find_map(|name| which::which(name).ok());
        let Some((browser, driver)) = browser.zip(which::which("chromedriver").ok()) else {
            let is_ci = std::env::var_os("CI").is_some_and(|value| !value.is_empty());
            assert!(!is_ci, "chromium and chromedriver must be installed under CI");
            eprintln!("skipped: the test of the page needs chromium and chromedriver on PATH");
            return None;
        };
        let mut driver =
            Command::new(driver).arg("--port=0").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut lines = BufReader::new(driver.stdout.take().unwrap()).lines().map_while(Result::ok);
        let port =
            lines.find_map(|line| line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok());
        // A closed pipe would end the driver.
        std::thread::spawn(move || lines.count());
        let mut this = Self { driver, port: port.expect("chromedriver names its port"), session: String::new() };
        let flags: Vec<&str> = FLAGS.into_iter().chain(is_root().then_some("--no-sandbox")).collect();
        let wanted = json!({
            "goog:chromeOptions": {"binary": browser, "args": flags},
            "goog:loggingPrefs": {"browser": "ALL"},
            "timeouts": {"script": 300_000},
        });
        let session = this.request("POST", "/session", &json!({"capabilities": {"alwaysMatch": wanted}})).unwrap();
        this.session = session["sessionId"].as_str().unwrap_or_else(|| panic!("no browser: {session}")).into();
        Some(this)
    }

    fn request(&self, method: &str, path: &str, body: &Value) -> std::io::Result<Value> {
        let (mut stream, body) = (TcpStream::connect(("127.0.0.1", self.port))?, body.to_string());
        let head = format!("{method} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {}\r\n\r\n", body.len());
        stream.write_all((head + &body).as_bytes())?;
        let mut reader = BufReader::new(stream);
        let headers: Vec<String> =
            reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
        let length =
            headers.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length:")?.trim().parse().ok());
        let mut answer: Value = serde_json::from_reader(reader.take(length.unwrap_or(0)))?;
        Ok(answer["value"].take())
    }

    #[track_caller]
    fn post(&self, command: &str, body: Value) -> Value {
        let answer = self.request("POST", &format!("/session/{}/{command}", self.session), &body).unwrap();
        assert!(answer.get("error").is_none(), "{command} {body}: {}", answer["message"]);
        answer
    }

    pub fn open(&self, page: &Path, width: u32) {
        let screen = json!({"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": width < 500});
        self.post("goog/cdp/execute", json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": screen}));
        self.post("url", json!({"url": format!("file://{}", page.display())}));
    }

    /// The value of an expression, in which `$` and `$$` select one element and all that are displayed.
    #[track_caller]
    pub fn value(&self, expression: &str) -> Value {
        let script = format!(
            "const $ = (css) => document.querySelector(css);\
             const $$ = (css) => [...document.querySelectorAll(css)].filter((each) => each.checkVisibility());\
             return {expression};"
        );
        self.post("execute/sync", json!({"script": script, "args": []}))
    }

    #[track_caller]
    pub fn number(&self, expression: &str) -> f64 {
        self.value(expression).as_f64().unwrap()
    }

    /// The text of each displayed element.
    #[track_caller]
    pub fn texts(&self, css: &str) -> Vec<String> {
        serde_json::from_value(self.value(&format!("$$({css:?}).map((each) => each.textContent)"))).unwrap()
    }

    #[track_caller]
    fn element(&self, css: &str) -> Value {
        self.value(&format!("$({css:?}).scrollIntoView({{block: 'center', inline: 'end'}})"));
        self.post("element", json!({"using": "css selector", "value": css}))
    }

    #[track_caller]
    fn act_on(&self, css: &str, action: &str, body: Value) {
        let element = self.element(css);
        let id = element.as_object().and_then(|fields| fields.values().next()?.as_str()).unwrap();
        self.post(&format!("element/{id}/{action}"), body);
    }

    #[track_caller]
    pub fn click(&self, css: &str) {
        self.act_on(css, "click", json!({}));
    }

    #[track_caller]
    pub fn type_into(&self, css: &str, text: &str) {
        self.act_on(css, "value", json!({"text": text}));
    }

    /// With the mouse, from the element's centre.
    #[track_caller]
    pub fn drag(&self, css: &str, by: i32) {
        let steps = json!([
            {"type": "pointerMove", "origin": self.element(css), "x": 0, "y": 0},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerMove", "origin": "pointer", "x": by, "y": 0},
            {"type": "pointerUp", "button": 0},
        ]);
        self.post("actions", json!({"actions": [{"type": "pointer", "id": "mouse", "actions": steps}]}));
    }

    /// The sheets that printing gives.
    pub fn printed_sheets(&self) -> f64 {
        let pdf = self.post("print", json!({}));
        self.number(&format!(r"atob({pdf}).match(/\/Type\s*\/Page\b/g).length"))
    }

    /// Script errors and refused requests, since the last call.
    pub fn complaints(&self) -> Value {
        self.post("se/log", json!({"type": "browser"}))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.request("DELETE", &format!("/session/{}", self.session), &json!({}));
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}
