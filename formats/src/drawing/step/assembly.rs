//! Finds every item of shape, and where assemblies and mapped items put it.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::geometry::{Frame, placement};
use super::part21::{Entity, File, Value};
use super::units::Units;
use super::{Result, Vec3};
use crate::drawing::limits;
use crate::drawing::transform::Transform;

const MAX_NESTING: usize = 64;
const MAX_ITEMS: usize = 100_000;

/// The work of one visit to a space, so that empty ones cannot multiply for free.
const VISIT_WORK: usize = 200;

/// One occurrence of a solid, a set of curves or another item.
pub(super) struct Item<'a> {
    pub entity: Entity<'a>,
    pub units: Units,
    /// The product that it is the shape of, and the outermost one.
    pub product: Option<String>,
    pub assembly: Option<String>,
    /// From the item's coordinates to the whole file's, in millimetres.
    pub to_world: Transform,
}

/// Representations that share one coordinate system, as a part and its solids do.
#[derive(Default)]
struct Space {
    representations: Vec<u64>,
    /// Other spaces, each with its map into this one, in millimetres.
    children: Vec<(usize, Transform)>,
    is_child: bool,
    /// The product definitions that it is the shape of.
    owners: Vec<u64>,
    /// Whether it describes a feature or a property, such as a datum.
    is_aspect: bool,
    name: Option<String>,
}

/// The entities that tie shapes together.
#[derive(Default)]
struct Structure<'a> {
    representations: BTreeMap<u64, Entity<'a>>,
    spaces: Vec<Space>,
    space_of: HashMap<u64, usize>,
}

impl Item<'_> {
    /// The map to the whole file's coordinates, in the given unit.
    pub(super) fn to_world_in(&self, units: Units) -> Transform {
        Transform::scale([1.0 / units.scale(); 3]).after(&self.to_world)
    }
}

pub(super) fn items<'a>(file: &'a File<'a>) -> Result<Vec<Item<'a>>> {
    let structure = Structure::read(file)?;
    let mut walk =
        Walk { structure: &structure, items: Vec::new(), placed: HashSet::new(), path: Vec::new() };
    let roots = || structure.spaces.iter().enumerate().filter(|(_, space)| !space.is_child);
    for (root, _) in roots().filter(|(_, space)| !space.owners.is_empty()) {
        walk.visit(root, &Transform::IDENTITY)?;
    }
    // A shape that belongs to no product counts too, unless it only repeats a product's items.
    let (owned, known) =
        (walk.items.len(), walk.items.iter().map(|item| item.entity.id).collect::<HashSet<_>>());
    for (root, _) in roots().filter(|(_, space)| space.owners.is_empty() && (!space.is_aspect || owned == 0))
    {
        walk.visit(root, &Transform::IDENTITY)?;
    }
    let mut loose = walk.items.split_off(owned);
    loose.retain(|item| !known.contains(&item.entity.id));
    walk.items.append(&mut loose);
    structure.check_for_cycles()?;
    Ok(walk.items)
}

impl<'a> Structure<'a> {
    fn read(file: &'a File<'a>) -> Result<Self> {
        let mut structure = Self::default();
        let (mut relations, mut definitions, mut occurrences) = (Vec::new(), Vec::new(), HashMap::new());
        let is_wanted = |kind: &[u8]| {
            kind.ends_with(b"SHAPE_REPRESENTATION")
                || kind.starts_with(b"SHAPE_")
                || kind == b"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"
        };
        for entity in file.entities(is_wanted) {
            let entity = entity?;
            if entity.kind() == "SHAPE_DEFINITION_REPRESENTATION" {
                definitions.push(entity);
            } else if entity.kind() == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" {
                occurrences.insert(entity.reference(0)?, entity);
            } else if entity.kind() == "SHAPE_REPRESENTATION_RELATIONSHIP"
                || transformation(&entity).is_some()
            {
                relations.push(entity);
            } else if entity.has_kind(|kind| kind.ends_with(b"SHAPE_REPRESENTATION")) {
                structure.representations.insert(entity.id, entity);
            }
        }
        let (placing, joining): (Vec<_>, Vec<_>) =
            relations.iter().partition(|r| transformation(r).is_some());
        structure.form_spaces(&joining)?;
        definitions.iter().try_for_each(|definition| structure.add_owner(definition))?;
        placing
            .iter()
            .try_for_each(|relation| structure.add_component(relation, occurrences.get(&relation.id)))?;
        structure.add_mapped_items()?;
        Ok(structure)
    }

    fn form_spaces(&mut self, relations: &[&Entity]) -> Result<()> {
        let mut neighbours: HashMap<u64, Vec<u64>> = HashMap::new();
        for relation in relations {
            let [a, b] = related(relation)?;
            for (from, to, index) in [(a, b, 3), (b, a, 2)] {
                if self.representations.contains_key(&to) {
                    neighbours.entry(from).or_default().push(to);
                } else {
                    // Another kind of representation is harmless, but a missing one may have held the wire.
                    relation.child(index)?;
                }
            }
        }
        for &first in self.representations.keys() {
            let mut space = Space::default();
            let mut open = vec![first];
            while let Some(id) = open.pop() {
                if !self.space_of.contains_key(&id) {
                    self.space_of.insert(id, self.spaces.len());
                    space.representations.push(id);
                    open.extend(neighbours.get(&id).into_iter().flatten());
                }
            }
            if !space.representations.is_empty() {
                space.representations.sort_unstable();
                self.spaces.push(space);
            }
        }
        Ok(())
    }

    fn add_owner(&mut self, definition: &Entity) -> Result<()> {
        let Some(&space) = self.space_of.get(&definition.reference(1)?) else { return Ok(()) };
        let space = &mut self.spaces[space];
        // Product data only names and ranks shapes, so damage to it is no reason to refuse one.
        let Ok(owner) = definition.child(0).and_then(|shape| shape.child(2)) else { return Ok(()) };
        if matches!(owner.kind(), "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS") {
            space.owners.push(owner.id);
            let product = owner.child(2).and_then(|formation| formation.child(2)).ok();
            space.name = space.name.take().or_else(|| product.and_then(|p| p.name(1).or_else(|| p.name(0))));
        } else {
            space.is_aspect = true;
        }
        Ok(())
    }

    fn add_component(&mut self, relation: &Entity, occurrence: Option<&Entity>) -> Result<()> {
        let [first, second] = related(relation)?;
        let [mut child, mut parent] = [self.side(relation, first)?, self.side(relation, second)?];
        let operator = relation.child(transformation(relation).unwrap_or(4))?;
        // The component should come first, but some exporters put the assembly there.
        let usage = occurrence.and_then(|occurrence| occurrence.child(1).ok()?.child(2).ok());
        let assembly = usage.and_then(|usage| usage.reference(3).ok());
        let is_assembly = |space: usize| assembly.is_some_and(|id| self.spaces[space].owners.contains(&id));
        let is_swapped = is_assembly(child.space) && !is_assembly(parent.space);
        let map = if operator.kind() == "ITEM_DEFINED_TRANSFORMATION" {
            let [mut origin, mut target] = [operator.child(2)?, operator.child(3)?];
            let are_items_swapped = !self.holds(first, origin.id)? && self.holds(first, target.id)?;
            if are_items_swapped != is_swapped {
                std::mem::swap(&mut origin, &mut target);
            }
            if is_swapped {
                std::mem::swap(&mut child, &mut parent);
            }
            mapping(&origin, child.units, &target, parent.units)?
        } else if is_swapped {
            return Err(operator.unsupported("from an assembly to its component"));
        } else {
            in_millimetres(placement(&operator)?, parent.units)
        };
        self.adopt(parent.space, child.space, map);
        Ok(())
    }

    fn add_mapped_items(&mut self) -> Result<()> {
        let mut adoptions = Vec::new();
        for representation in self.representations.values() {
            for item in representation.children(item_list(representation))? {
                let item = item?;
                if item.kind() == "MAPPED_ITEM" {
                    let source = item.child(1)?.of_kind("REPRESENTATION_MAP")?;
                    let child = self.side(&source, source.reference(1)?)?;
                    let parent = self.side(&item, representation.id)?;
                    let map = mapping(&source.child(0)?, child.units, &item.child(2)?, parent.units)?;
                    adoptions.push((parent.space, child.space, map));
                }
            }
        }
        adoptions.into_iter().for_each(|(parent, child, map)| self.adopt(parent, child, map));
        Ok(())
    }

    fn adopt(&mut self, parent: usize, child: usize, map: Transform) {
        self.spaces[parent].children.push((child, map));
        self.spaces[child].is_child = true;
    }

    fn side(&self, user: &Entity, id: u64) -> Result<Side> {
        let Some(representation) = self.representations.get(&id) else {
            return Err(user.damaged(format!("it places #{id}, which is not a shape representation")));
        };
        Ok(Side { space: self.space_of[&id], units: units_of(representation)? })
    }

    fn holds(&self, representation: u64, item: u64) -> Result<bool> {
        let representation = &self.representations[&representation];
        let items = representation.list(item_list(representation))?;
        representation.file.spend(items.len() / 8)?;
        Ok(items.iter().any(|value| matches!(*value, Value::Reference(id) if id == item)))
    }

    /// Spaces that contain each other have no root, so no walk would come upon them.
    fn check_for_cycles(&self) -> Result<()> {
        let mut is_reached: Vec<bool> = self.spaces.iter().map(|space| !space.is_child).collect();
        let mut open: Vec<&Space> = self.spaces.iter().filter(|space| !space.is_child).collect();
        while let Some(space) = open.pop() {
            for &(child, _) in &space.children {
                if !std::mem::replace(&mut is_reached[child], true) {
                    open.push(&self.spaces[child]);
                }
            }
        }
        match is_reached.iter().position(|is_reached| !is_reached) {
            Some(space) => Err(self.first_of(space).damaged(CONTAINS_ITSELF)),
            None => Ok(()),
        }
    }

    fn first_of(&self, space: usize) -> &Entity<'a> {
        &self.representations[&self.spaces[space].representations[0]]
    }
}

const CONTAINS_ITSELF: &str = "an assembly contains itself";

/// One of the two representations that a placement relates.
struct Side {
    space: usize,
    units: Units,
}

struct Walk<'s, 'a> {
    structure: &'s Structure<'a>,
    items: Vec<Item<'a>>,
    /// Items with their rounded placements: a file may describe one occurrence in two ways.
    placed: HashSet<(u64, [[i64; 3]; 4])>,
    path: Vec<usize>,
}

impl Walk<'_, '_> {
    fn visit(&mut self, index: usize, to_world: &Transform) -> Result<()> {
        let structure = self.structure;
        let (space, first) = (&structure.spaces[index], structure.first_of(index));
        first.file.spend(VISIT_WORK)?;
        if self.path.contains(&index) {
            return Err(first.damaged(CONTAINS_ITSELF));
        }
        if self.path.len() == MAX_NESTING {
            return Err(first.placed(limits::too_many(MAX_NESTING, "nested assemblies")));
        }
        self.path.push(index);
        let names = || self.path.iter().filter_map(|&space| structure.spaces[space].name.as_ref());
        let (assembly, product) = (names().next(), names().next_back());
        let probes = [Vec3::zeros(), Vec3::x(), Vec3::y(), Vec3::z()];
        let pose = probes.map(|probe| to_world.point(probe.into()).map(|value| (value * 1e4).round() as i64));
        for representation in space.representations.iter().map(|id| &structure.representations[id]) {
            let units = units_of(representation)?;
            let to_world = to_world.after(&Transform::scale([units.scale(); 3]));
            for entity in representation.children(item_list(representation))? {
                let entity = entity?;
                let is_shape = !matches!(entity.kind(), "MAPPED_ITEM" | "AXIS2_PLACEMENT_3D");
                if is_shape && self.placed.insert((entity.id, pose)) {
                    first.file.spend([product, assembly].into_iter().flatten().map(String::len).sum())?;
                    let [product, assembly] = [product.cloned(), assembly.cloned()];
                    self.items.push(Item { entity, units, product, assembly, to_world });
                }
            }
        }
        if self.items.len() > MAX_ITEMS {
            return Err(first.placed(limits::too_many(MAX_ITEMS, "placed items")));
        }
        space.children.iter().try_for_each(|(child, map)| self.visit(*child, &to_world.after(map)))?;
        self.path.pop();
        Ok(())
    }
}

/// The index of a relationship's transformation, if it has one.
fn transformation(relation: &Entity) -> Option<usize> {
    relation.own("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4)
}

fn related(relation: &Entity) -> Result<[u64; 2]> {
    let start = relation.part("REPRESENTATION_RELATIONSHIP").unwrap_or(0);
    Ok([relation.reference(start + 2)?, relation.reference(start + 3)?])
}

/// The index of a representation's items. Its context comes next.
fn item_list(representation: &Entity) -> usize {
    representation.part("REPRESENTATION").unwrap_or(0) + 1
}

fn units_of(representation: &Entity) -> Result<Units> {
    Units::of(&representation.child(item_list(representation) + 1)?)
}

/// The map that brings a component's `origin` onto the assembly's `target`, in millimetres.
fn mapping(origin: &Entity, inner: Units, target: &Entity, outer: Units) -> Result<Transform> {
    let inward = in_millimetres(Frame::read(origin)?.inward(), inner);
    Ok(in_millimetres(placement(target)?, outer).after(&inward))
}

fn in_millimetres(map: Transform, units: Units) -> Transform {
    Transform::scale([units.scale(); 3]).after(&map).after(&Transform::scale([1.0 / units.scale(); 3]))
}
