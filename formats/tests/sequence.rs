//! The sequence XML, against its documentation and its schema.

use bendplan_formats::sequence::*;

const SCHEMA: &str = include_str!("../../docs/sequence.xsd");

fn schema_faults(document: &str) -> Vec<String> {
    let validator = uppsala::XsdValidator::from_schema(&uppsala::parse(SCHEMA).unwrap()).unwrap();
    validator.validate(&uppsala::parse(document).unwrap()).iter().map(ToString::to_string).collect()
}

fn plan() -> BendPlan {
    let stroke = Move::Bend { tool: "inner".into(), angle: -90.0, executed: -90.85, radius: 3.0 };
    let moves = vec![Move::Feed(111.712_389), Move::Roll(180.0), Move::Turret(-15.0), stroke];
    BendPlan {
        status: Status::Ok,
        searched: Some(vec![]),
        source: Source { file: "angle.dxf".into(), sha256: Some("5e".repeat(32)) },
        machine: Some(MachineRef { name: "twin-turret".into(), sha256: "c0".repeat(32), layout: None }),
        wire: Some(Wire { diameter: 2.0, material: Some("mild-steel".into()) }),
        part: Some(Part {
            name: Some("angle".into()),
            lead: 20.0,
            joints: vec![Joint { bend: 1, a: 100.0, alpha: 0.0, theta: 90.0, executed: 90.85, radius: 3.0 }],
        }),
        messages: vec![Message {
            level: Level::Warning,
            code: "assumed-diameter".into(),
            bend: None,
            body: None,
            text: "assumed 2 mm wire".into(),
        }],
        conflict: None,
        remedies: vec![],
        sequences: vec![Sequence {
            rank: 1,
            cost: 2.025,
            optimal: true,
            start: End::First,
            lower_bound: None,
            objective: Objective::Cost,
            trim: Trim::default(),
            cut_length: 118.712_389,
            cycle_time: 1.3,
            deviation: 0.0,
            operations: vec![
                Operation { bend: Some(1), kind: Some(BendType::Flexion), recovery: vec![], moves },
                Operation {
                    bend: None,
                    kind: None,
                    recovery: vec![],
                    moves: vec![Move::Feed(126.712_389), Move::Cut],
                },
            ],
        }],
    }
}

#[test]
fn writes_the_documented_example() {
    let page = include_str!("../../docs/sequence-xml.md");
    let example = page.split("```").nth(1).unwrap().strip_prefix("xml\n").unwrap();
    assert_eq!(write(&plan()), example);
    assert_eq!(schema_faults(example), [""; 0]);
}

#[test]
fn failures_and_straight_parts_are_valid() {
    for (status, name) in
        [(Status::Infeasible, "infeasible"), (Status::Timeout, "timeout"), (Status::Error, "error")]
    {
        let mut failed =
            BendPlan { status, machine: None, wire: None, part: None, sequences: vec![], ..plan() };
        failed.source.sha256 = None;
        failed.messages[0] = Message {
            level: Level::Error,
            bend: Some(3),
            body: Some("bed".into()),
            ..failed.messages[0].clone()
        };
        let xml = write(&failed);
        assert!(xml.contains(&format!("status=\"{name}\"")) && xml.contains(r#"bend="3" body="bed""#));
        assert_eq!(schema_faults(&xml), [""; 0]);
    }
    let mut straight = plan();
    straight.part = Some(Part { name: None, lead: 50.0, joints: vec![] });
    straight.sequences[0].operations.remove(0);
    assert_eq!(schema_faults(&write(&straight)), [""; 0]);
}

#[test]
fn numbers_are_short_and_never_minus_zero() {
    for (number, text) in [
        (-0.0, "0"),
        (-4e-6, "0"),
        (1e-5, "0.00001"),
        (100.0, "100"),
        (0.1 + 0.2, "0.3"),
        (-9.999_999, "-10"),
    ] {
        let mut plan = plan();
        plan.sequences[0].operations[0].moves[1] = Move::Roll(number);
        assert!(write(&plan).contains(&format!("<roll to=\"{text}\"/>")), "{number}");
    }
}

#[test]
fn text_stays_text() {
    let awkward = " <a b=\"c\"> & 'ü' 曲\t\r\n]]>&amp; ";
    let mut plan = plan();
    plan.source.file = format!("{awkward}\0\x1b\u{ffff}");
    plan.messages[0].text = plan.source.file.clone();
    let xml = write(&plan);
    assert_eq!(schema_faults(&xml), [""; 0]);

    let document = roxmltree::Document::parse(&xml).unwrap();
    let element = |name| document.descendants().find(|node| node.has_tag_name(name)).unwrap();
    let expected = format!("{awkward}\u{fffd}\u{fffd}\u{fffd}");
    assert_eq!(element("source").attribute("file"), Some(expected.as_str()));
    assert_eq!(element("message").text(), Some(expected.as_str()));
}

#[test]
fn the_schema_rejects_mistakes() {
    let good = write(&plan());
    let sequence = &good[good.find("<sequence ").unwrap()..good.find("</bendPlan>").unwrap()];
    for (from, to) in [
        ("sequence:1", "sequence:2"),
        ("status=\"ok\"", "status=\"done\""),
        ("5e5e\"", "\""),
        ("diameter=\"2\"", "diameter=\"0\""),
        ("assumed-diameter", "Assumed Diameter"),
        ("<joint bend=\"1\"", "<joint bend=\"0\""),
        ("order=\"1\"", "order=\"1,2\""),
        ("order=\"1\"", "order=\"0 1\""),
        ("optimal=\"true\"", "optimal=\"yes\""),
        ("cutLength", "length"),
        (" tool=\"inner\"", ""),
        ("to=\"180\"", "to=\"NaN\""),
        ("to=\"180\"", "to=\"1.8e2\""),
        ("to=\"180\"", "to=\"180.000001\""),
        ("<feed to=\"", "<feed to=\"-"),
        ("<roll ", "<twist "),
        ("<cut/>", "<cut/><feed to=\"1\"/>"),
        ("<source ", "<wire diameter=\"2\"/><source "),
        (sequence, &sequence.repeat(2)),
    ] {
        assert!(good.contains(from), "{from}");
        assert!(!schema_faults(&good.replace(from, to)).is_empty(), "{from} -> {to}");
    }
}

fn plan_with_everything() -> BendPlan {
    let mut plan = plan();
    plan.searched = Some(vec![
        Recovery::OverFeed,
        Recovery::Park,
        Recovery::StartRoll,
        Recovery::TwoStage,
        Recovery::Trim,
    ]);
    let sequence = &mut plan.sequences[0];
    (sequence.lower_bound, sequence.objective) = (Some(1.25), Objective::Time);
    sequence.trim = Trim { lead: 2.0, tail: 5.0 };
    let points =
        [(90.0, 0.0), (90.0, 12.5), (120.0, 12.5)].map(|(feed, arm)| ProfilePoint { feed, arm }).to_vec();
    let operation = &mut sequence.operations[0];
    (operation.kind, operation.recovery) =
        (Some(BendType::Generated), vec![Recovery::OverFeed, Recovery::Park]);
    operation
        .moves
        .insert(1, Move::Profile(Profile { tool: "a<b".into(), angle: 45.0, radius: 40.0, points }));
    plan
}

#[test]
fn what_is_written_is_valid_and_reads_back_whole() {
    for plan in [plan(), plan_with_everything()] {
        let xml = write(&plan);
        assert_eq!(schema_faults(&xml), [""; 0]);
        assert_eq!(write(&read(xml.as_bytes()).unwrap()), xml);
    }
    assert!(
        write(&plan_with_everything())
            .contains(r#"recovery="over-feed park trim" trimLead="2" trimTail="5""#)
    );
}

#[test]
fn a_conflict_and_its_remedies_are_valid_and_read_back_whole() {
    let conflict = Conflict {
        bends: vec![2, 4],
        minimal: Minimal::Irreducible,
        code: "collision".into(),
        body: Some("a<b".into()),
        motion: Some(Motion::Roll),
        text: "the wire hits \"a<b\"\n".into(),
    };
    let changes = vec![
        Change::Leg { leg: 3, length: 42.0 },
        Change::Angle { bend: 2, angle: 70.0 },
        Change::Trim(34.0),
        Change::Machine("../b & c".into()),
        Change::Drop("bend.3.tool".into()),
    ];
    let remedies = vec![
        Remedy {
            kind: RemedyKind::Trim,
            bends: vec![],
            text: "trim".into(),
            changes: changes[2..3].to_vec(),
        },
        Remedy { kind: RemedyKind::Combined, bends: vec![2, 3], text: "all".into(), changes },
    ];
    let of_straight_wire = Conflict { bends: vec![], body: None, motion: None, ..conflict.clone() };
    for conflict in [conflict, of_straight_wire] {
        let (status, conflict, remedies) = (Status::Infeasible, Some(conflict), remedies.clone());
        let blocked = BendPlan { status, conflict, remedies, sequences: vec![], ..plan() };
        let xml = write(&blocked);
        assert_eq!(schema_faults(&xml), [""; 0]);
        assert_eq!(read(xml.as_bytes()).unwrap(), blocked);
        assert!(read(xml.replace("trim=", "trin=").as_bytes()).is_err());
    }
}

#[test]
fn a_move_that_cannot_be_read_is_never_passed_over() {
    let good = write(&plan());
    for (from, to, line, problem) in [
        ("<roll to", "<rol to", 13, "<rol> is not a move"),
        ("to=\"180\"", "to=\"1,5\"", 13, "cannot be `1,5`"),
        ("to=\"180\"", "to=\"NaN\"", 13, "cannot be `NaN`"),
        (" tool=\"inner\"", "", 15, "no `tool`"),
        ("<roll to=\"180\"/>", "<roll to=\"180\"><cut/></roll>", 13, "not allowed"),
        ("</sequence>", "<cut/></sequence>", 21, "not allowed"),
        ("sequence:1", "sequence:2", 2, "root"),
    ] {
        let error = read(good.replace(from, to).as_bytes()).unwrap_err();
        assert!(error.problem.contains(problem), "{error}");
        assert_eq!(error.place, Some(format!("line {line}")), "{error}");
    }
    assert!((0..good.len() - 2).all(|cut| read(&good.as_bytes()[..cut]).is_err()));
    assert!(read("<a>".repeat(100_000).as_bytes()).unwrap_err().problem.contains("nested"));
}
