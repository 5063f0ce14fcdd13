//! The language server. It parses, checks and computes parameters, and never runs a program.

mod analysis;
mod completion;
mod diagnostics;
mod document;
mod hover;
mod navigation;
mod outline;
mod rename;
mod server;

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};

use crate::limits;
use crate::project::Project;
use server::Server;

pub enum Ending {
    Orderly,
    WithoutShutdown,
}

/// Serves standard input and output.
pub fn serve(project: Project) -> io::Result<Ending> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let mut server = Server::new(project);
    while let Some(body) = read_message(&mut input)? {
        match serde_json::from_slice(&body) {
            Ok(Message::Notification(notification)) if notification.method == "exit" => break,
            Ok(message) => server
                .handle(message)
                .iter()
                .try_for_each(|reply| reply.write(&mut output))?,
            Err(error) => reject_malformed(&body, &error, &mut output)?,
        }
    }
    Ok(if server.is_shut_down {
        Ending::Orderly
    } else {
        Ending::WithoutShutdown
    })
}

/// The next message's body.
/// The protocol crate's reader gives up on a bad header, and trusts any length.
fn read_message(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    const LONGEST_HEADER: u64 = 1 << 16;
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => {
                length = number
                    .trim()
                    .parse()
                    .ok()
                    .filter(|&length| length <= 2 * limits::FILE_BYTES as u64)
            }
            (None, Some(length)) if line.trim().is_empty() => {
                let mut body = Vec::new();
                return input
                    .take(length)
                    .read_to_end(&mut body)
                    .map(|_| Some(body));
            }
            _ => {}
        }
    }
}

/// Answers a malformed message. The protocol crate has no type for a reply without a request's id.
fn reject_malformed(
    body: &[u8],
    error: &serde_json::Error,
    output: &mut impl Write,
) -> io::Result<()> {
    let (code, id) = match serde_json::from_slice::<serde_json::Value>(body) {
        Ok(json) => (ErrorCode::InvalidRequest, json.get("id").cloned()),
        Err(_) => (ErrorCode::ParseError, None),
    };
    let error = serde_json::json!({ "code": code as i32, "message": error.to_string() });
    let reply = serde_json::json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{reply}", reply.len())?;
    output.flush()
}
