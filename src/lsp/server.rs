//! The protocol's requests and notifications, and the documents that are open.

use gen_lsp_types as protocol;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, from_value, json, to_value};

use super::document::Document;
use super::{completion, diagnostics, hover, navigation, outline, rename};
use crate::project::Project;

pub struct Server {
    project: Project,
    documents: FxHashMap<protocol::Uri, Document>,
    is_initialized: bool,
    pub is_shut_down: bool,
}

/// The parameters of a request about a whole document.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct DocumentParams {
    text_document: protocol::TextDocumentIdentifier,
}

fn capabilities() -> Json {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "serverInfo": { "name": "precedent", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentSymbolProvider": true,
            "completionProvider": {},
        },
    })
}

impl Server {
    pub fn new(project: Project) -> Self {
        Self {
            project,
            documents: FxHashMap::default(),
            is_initialized: false,
            is_shut_down: false,
        }
    }

    pub fn handle(&mut self, message: Message) -> Vec<Message> {
        match message {
            Message::Request(request) => vec![self.respond(request).into()],
            // A notification has no reply, so a malformed one is ignored.
            Message::Notification(notification) if self.is_initialized => {
                self.notify(notification).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let failure =
            |code: ErrorCode, message: String| Response::new_err(id.clone(), code as i32, message);
        let answer = match method.as_str() {
            _ if self.is_shut_down => {
                return failure(
                    ErrorCode::InvalidRequest,
                    "the server is shut down".to_owned(),
                );
            }
            "initialize" => {
                self.is_initialized = true;
                Ok(capabilities())
            }
            _ if !self.is_initialized => {
                return failure(
                    ErrorCode::ServerNotInitialized,
                    "`initialize` comes first".to_owned(),
                );
            }
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Json::Null)
            }
            "textDocument/hover" => self.with_position(params, hover::at),
            "textDocument/definition" => self.with_position(params, navigation::definition),
            "textDocument/references" => {
                let context = from_value::<protocol::ReferenceContext>(params["context"].clone());
                let include_declaration = context.ok().is_none_or(|it| it.include_declaration);
                self.with_position(params, |document, offset| {
                    navigation::references(document, offset, include_declaration)
                })
            }
            "textDocument/documentHighlight" => self.with_position(params, navigation::highlights),
            "textDocument/prepareRename" | "textDocument/rename" => {
                match self.rename(&method, &params) {
                    Ok(Ok(result)) => Ok(result),
                    Ok(Err(reason)) => return failure(ErrorCode::RequestFailed, reason),
                    Err(error) => Err(error),
                }
            }
            "textDocument/completion" => self.with_position(params, completion::at),
            "textDocument/documentSymbol" => self.with_document(params, outline::of),
            "textDocument/codeAction" => from_value(params["range"].clone()).and_then(|range| {
                self.with_document(params, |document| {
                    diagnostics::actions(
                        document,
                        &diagnostics::find(document),
                        document.span(range),
                    )
                })
            }),
            _ => {
                return failure(
                    ErrorCode::MethodNotFound,
                    format!("`{method}` is not supported"),
                );
            }
        };
        match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(error) => failure(ErrorCode::InvalidParams, error.to_string()),
        }
    }

    /// The inner error says why the rename is refused.
    fn rename(&self, method: &str, params: &Json) -> serde_json::Result<Result<Json, String>> {
        let uri = from_value::<DocumentParams>(params.clone())?
            .text_document
            .uri;
        let position = from_value(params["position"].clone())?;
        let Some(document) = self.documents.get(&uri) else {
            return Ok(Ok(Json::Null));
        };
        let (offset, open) = (document.offset(position), self.documents.values());
        Ok(if method == "textDocument/prepareRename" {
            rename::prepare(document, offset, open).map(|range| json!(range))
        } else {
            let new_name: String = from_value(params["newName"].clone())?;
            rename::edits(document, offset, &new_name, open).map(|edit| json!(edit))
        })
    }

    /// Null for a document that is not open.
    fn with_document<T: serde::Serialize>(
        &self,
        params: Json,
        answer: impl Fn(&Document) -> T,
    ) -> serde_json::Result<Json> {
        to_value(
            self.documents
                .get(&from_value::<DocumentParams>(params)?.text_document.uri)
                .map(answer),
        )
    }

    fn with_position<T: serde::Serialize>(
        &self,
        params: Json,
        answer: impl Fn(&Document, u32) -> T,
    ) -> serde_json::Result<Json> {
        let position = from_value(params["position"].clone())?;
        self.with_document(params, |document| {
            answer(document, document.offset(position))
        })
    }

    fn notify(
        &mut self,
        Notification { method, params }: Notification,
    ) -> serde_json::Result<Vec<Message>> {
        use protocol::TextDocumentContentChangeEvent as Change;
        Ok(match method.as_str() {
            "textDocument/didOpen" => {
                let item = from_value::<protocol::DidOpenTextDocumentParams>(params)?.text_document;
                let language = to_value(item.language_id)?;
                let document = Document::new(
                    item.uri.clone(),
                    item.version,
                    language.as_str().unwrap_or_default(),
                    item.text,
                    self.project.reloaded(),
                );
                self.documents.insert(item.uri.clone(), document);
                vec![self.publish(&item.uri)]
            }
            "textDocument/didChange" => {
                let change: protocol::DidChangeTextDocumentParams = from_value(params)?;
                let uri = change.text_document.text_document_identifier.uri;
                let Some(document) = self.documents.get_mut(&uri) else {
                    return Ok(Vec::new());
                };
                document.version = change.text_document.version;
                for change in change.content_changes {
                    match change {
                        Change::TextDocumentContentChangePartial(part) => {
                            document.edit(Some(part.range), &part.text)
                        }
                        Change::TextDocumentContentChangeWholeDocument(whole) => {
                            document.edit(None, &whole.text)
                        }
                    }
                }
                vec![self.publish(&uri)]
            }
            // Any open document may include the one that was saved, or have its settings there.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                for document in self.documents.values_mut() {
                    document.invalidate();
                }
                self.documents.keys().map(|uri| self.publish(uri)).collect()
            }
            "textDocument/didClose" => {
                let uri = from_value::<DocumentParams>(params)?.text_document.uri;
                self.documents.remove(&uri);
                vec![self.publish(&uri)]
            }
            _ => Vec::new(),
        })
    }

    fn publish(&self, uri: &protocol::Uri) -> Message {
        let document = self.documents.get(uri);
        let diagnostics = document.map_or(Vec::new(), |document| {
            diagnostics::find(document)
                .iter()
                .map(|found| diagnostics::convert(document, found))
                .collect()
        });
        let params = protocol::PublishDiagnosticsParams {
            uri: uri.clone(),
            version: document.map(|document| document.version),
            diagnostics,
        };
        Notification::new("textDocument/publishDiagnostics".to_owned(), params).into()
    }
}
