//! IGES, DXF, SVG and OBJ through the binary. `exports.rs` compares their shapes with the drawn parts.

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near, export, part};

fn inspect(folder: &Folder, file: &str, flags: &[&str]) -> Value {
    let run =
        folder.run(&[&["inspect", "--json", "--diameter=2", "--material=copper", file], flags].concat());
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{file}: {run:?}"))
}

fn length(part: &Value) -> f64 {
    part["length"].as_f64().unwrap()
}

fn assumes_units(part: &Value) -> bool {
    part["warnings"].as_array().unwrap().iter().any(|warning| warning["code"] == "assumed-units")
}

#[test]
fn drawings_have_the_bends_and_radii_of_their_parts() {
    let folder = Folder::new();
    let radii = |part: &Value| -> Vec<f64> {
        part["bends"].as_array().unwrap().iter().map(|bend| bend["radius"].as_f64().unwrap()).collect()
    };
    let kinds = ["wireframe.igs", "mirrored-block.dxf", "tessellated.dxf", "polyline.obj"];
    let files = kinds.into_iter().flat_map(|kind| [("hook", kind), ("bracket", kind)]);
    for (name, kind) in files.chain([("hook", "drawing.svg")]) {
        let [found, drawn] =
            [export(&format!("{name}.{kind}")), part(name)].map(|file| inspect(&folder, &file, &[]));
        assert_eq!(radii(&found).len(), radii(&drawn).len(), "{name}.{kind}");
        radii(&found)
            .into_iter()
            .zip(radii(&drawn))
            .for_each(|(found, drawn)| assert_near(found, drawn, 0.01));
        assert_near(length(&found), length(&drawn), 0.01);
        assert_eq!(assumes_units(&found), kind.ends_with("obj"), "{name}.{kind}");
    }
}

#[test]
fn an_error_names_the_layer_that_is_in_the_way_and_a_flag_leaves_it_out() {
    let folder = Folder::new();
    let layers = "<g id='wire'><path d='M0 0H60V40'/></g><g id='guide'><path d='M60 0H90'/></g>";
    folder.write("elbow.svg", format!("<svg width='1mm' viewBox='0 0 1 1'>{layers}</svg>"));
    assert_mentions(&folder.refusal("elbow.svg", &[], "bad-part"), &["branches", "on layer `guide`"]);
    assert_mentions(&folder.refusal("elbow.svg", &["--layer=wyre"], "bad-part"), &["`guide`, `wire`"]);
    assert_near(length(&inspect(&folder, "elbow.svg", &["--layer=Wire"])), 100.0, 1e-6);
}

#[test]
fn the_units_flag_replaces_pixels_and_agrees_with_a_page_in_millimetres() {
    let folder = Folder::new();
    folder.write("pixels.svg", "<svg width='200' height='200'><path d='M0 0H60V36'/></svg>");
    let [assumed, told] = [&[][..], &["--units=mm"]].map(|flags| inspect(&folder, "pixels.svg", flags));
    assert_near(length(&assumed), 25.4, 1e-6);
    assert_near(length(&told), 96.0, 1e-6);
    assert!(assumes_units(&assumed) && !assumes_units(&told));

    let halved_by_view_box = inspect(&folder, &export("hook.drawing.svg"), &["--units=mm"]);
    assert_near(length(&halved_by_view_box), length(&inspect(&folder, &part("hook"), &[])), 0.01);
}
