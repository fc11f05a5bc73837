//! Just enough of the language server protocol to ask rust-analyzer about one file.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};
use testkit::Project;

pub(crate) struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
    uri: String,
    serial: u64,
}

impl Client {
    /// Opens `src/lib.rs`, once the server has loaded the build scripts and the macros.
    pub(crate) fn start(project: &Project, rules: &str) -> Self {
        let mut command = project.command("rust-analyzer", "").tags(rules).0;
        let mut server = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let root = format!("file://{}", project.dir.display());
        let mut client = Self {
            replies: BufReader::new(server.stdout.take().unwrap()),
            server,
            uri: format!("{root}/src/lib.rs"),
            serial: 0,
        };
        client.request(
            "initialize",
            &json!({
                "rootUri": root,
                "capabilities": {
                    "experimental": { "serverStatusNotification": true },
                    "workspace": { "workspaceEdit": { "documentChanges": true } },
                },
                "initializationOptions": {
                    "checkOnSave": false,
                    "cachePriming": { "enable": false },
                    "diagnostics": { "experimental": { "enable": true } },
                },
            }),
        );
        client.notify("initialized", &json!({}));
        while client.read()["params"]["quiescent"] != true {}
        let text = project.read("src/lib.rs");
        let document =
            json!({ "uri": client.uri, "languageId": "rust", "version": 0, "text": text });
        client.notify("textDocument/didOpen", &json!({ "textDocument": document }));
        client
    }

    /// Replaces the file's text, without saving it.
    pub(crate) fn type_in(&mut self, text: &str) {
        self.serial += 1;
        let document = json!({ "uri": self.uri, "version": self.serial });
        let change = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", &change);
    }

    /// Asks about a line and a column.
    pub(crate) fn ask(&mut self, question: &str, (line, character): (usize, usize)) -> Value {
        let parameters = json!({
            "textDocument": { "uri": self.uri },
            "position": { "line": line, "character": character },
            "newName": "renamed",
        });
        self.request(&format!("textDocument/{question}"), &parameters)
    }

    fn request(&mut self, method: &str, parameters: &Value) -> Value {
        const OUTDATED: [i64; 2] = [-32801, -32802];
        self.serial += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.serial, "method": method, "params": parameters }),
        );
        loop {
            let mut reply = self.read();
            if reply["id"] != self.serial || reply.get("method").is_some() {
                continue;
            }
            return match reply["error"]["code"].as_i64() {
                Some(code) if OUTDATED.contains(&code) => self.request(method, parameters),
                _ => reply["result"].take(),
            };
        }
    }

    fn notify(&mut self, method: &str, parameters: &Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }));
    }

    fn send(&mut self, message: &Value) {
        let body = message.to_string();
        let input = self.server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn read(&mut self) -> Value {
        let headers = (&mut self.replies).lines().map(Result::unwrap);
        let len = headers
            .take_while(|header| !header.is_empty())
            .filter_map(|header| header.strip_prefix("Content-Length: ")?.parse().ok())
            .last();
        let mut body = vec![0; len.expect("the server has stopped")];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
