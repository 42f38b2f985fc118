//! Snapshots of both directions. One that has to change means a new protocol version.

use super::*;

fn decoded(method: &str, params: &str) -> Result<Call, Fault> {
    let line = format!(r#"{{"jsonrpc": "2.0", "id": 7, "method": "{method}", "params": {params}}}"#);
    let (id, call) = decode(serde_json::from_str(&line).unwrap());
    assert_eq!(id, Some(json!(7)));
    call
}

fn inline(name: &str, bytes: &[u8]) -> Call {
    Call::Plan { source: Source::Inline { name: name.into(), bytes: bytes.into() }, settings: Map::new() }
}

#[test]
fn every_call_decodes() {
    let settings = Map::from_iter([("top".to_owned(), json!(2))]);
    let calls = [
        (
            "plan",
            r#"{"path": "a.dxf", "settings": {"top": 2}}"#,
            Call::Plan { source: Source::File("a.dxf".into()), settings },
        ),
        ("plan", r#"{"part": {"points": []}}"#, inline("part.json", br#"{"points":[]}"#)),
        ("plan", r#"{"part": {}, "name": "sub/Hook v1.2"}"#, inline("sub/Hook v1.2.json", b"{}")),
        ("plan", r#"{"name": "a.csv", "text": "0,0\n"}"#, inline("a.csv", b"0,0\n")),
        ("plan", r#"{"name": "a.xlsx", "base64": "AP8="}"#, inline("a.xlsx", &[0, 255])),
        ("result", r#"{"job": 3}"#, Call::ResultOfJob(3)),
        ("result", r#"{"path": "a.dxf"}"#, Call::ResultOfPart("a.dxf".into())),
        ("cancel", r#"{"job": 3}"#, Call::Cancel(3)),
        ("status", "{}", Call::Status),
        ("machines", "[]", Call::Machines),
        ("subscribe", "null", Call::Subscribe),
        ("shutdown", "{}", Call::Shutdown),
    ];
    for (method, params, call) in calls {
        assert_eq!(decoded(method, params), Ok(call));
    }
}

#[test]
fn doubtful_parameters_are_refused() {
    let calls = [
        ("plan", "{}"),
        ("plan", r#"{"path": "a.dxf", "part": {}}"#),
        ("plan", r#"{"path": "a.dxf", "machine": "desktop"}"#),
        ("plan", r#"{"text": "0,0"}"#),
        ("plan", r#"{"name": "../a.csv", "text": ""}"#),
        ("plan", r#"{"name": "a.xlsx", "base64": "*"}"#),
        ("result", r#"{"job": 1, "path": "a.dxf"}"#),
        ("cancel", "[1]"),
        ("shutdown", r#"{"later": true}"#),
    ];
    for (method, params) in calls {
        assert_eq!(decoded(method, params).unwrap_err().code, -32602, "{method} {params}");
    }
}

#[test]
fn only_a_well_formed_notification_goes_unanswered() {
    assert_eq!(decode(json!({"jsonrpc": "2.0", "method": "status"})), (None, Ok(Call::Status)));
    for message in [json!(1), json!({"method": "status"}), json!({"jsonrpc": "2.0", "id": [], "method": ""})]
    {
        let (id, call) = decode(message);
        assert_eq!((id, call.unwrap_err().code), (Some(Value::Null), -32600));
    }
}

#[test]
fn answers_encode() {
    let details = Map::from_iter([("order".to_owned(), json!([2, 1]))]);
    let report = Report { status: "ok".into(), summary: "fine".into(), details };
    let verdict = Verdict::of(Some(3), "a.dxf", &report, "<a>\n");
    assert_eq!(
        response(json!("x"), Ok(verdict)).to_string(),
        r#"{"id":"x","jsonrpc":"2.0","result":{"job":3,"name":"a.dxf","order":[2,1],"status":"ok","summary":"fine","xml":"<a>\n"}}"#
    );
    assert_eq!(
        response(json!(1), Err(Code::Cancelled.because("why"))).to_string(),
        r#"{"error":{"code":2,"message":"why"},"id":1,"jsonrpc":"2.0"}"#
    );
    assert_eq!(
        notification("withdrawn", &json!({"name": "a.dxf"})).to_string(),
        r#"{"jsonrpc":"2.0","method":"withdrawn","params":{"name":"a.dxf"}}"#
    );
}
