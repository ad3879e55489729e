//! "What do you want to decide?"

use super::Written;
use super::additions::{Additions, Rule};
use super::sentence::Sentence;
use super::vocabulary::{Term, Vocabulary, labelled};
use crate::document::{GlossaryKind, Policy};
use crate::language::check::linked::naming;
use crate::language::typed::TypeId;
use crate::values::{Base, Temporal, text};

const NO_THINGS: &str = "The model has no things to decide about yet. Add a list of them first.";
const LENGTHS: [&str; 7] = ["duration", "length", "time", "hour", "minute", "day", "takes"];

impl Vocabulary<'_> {
    /// How much the data has to say about these types together, in this order.
    fn interest(&self, types: &[TypeId]) -> i32 {
        let about = self.glossary.symbols.iter().filter(|it| it.arguments.starts_with(types));
        about.map(|it| if it.arguments.len() > 1 { 10 } else { 1 }).sum()
    }

    fn pick_thing(&self, sentence: &mut Sentence, name: &'static str, earlier: &[TypeId]) -> Result<TypeId, String> {
        let is_attribute =
            |id: TypeId| self.glossary.symbols.iter().any(|it| it.result == id && it.arguments == earlier);
        let score = |&id: &TypeId| {
            10 * self.interest(&[earlier, &[id]].concat()) + self.interest(&[id])
                - 50 * i32::from(earlier.contains(&id))
                - i32::from(is_attribute(id))
        };
        sentence.pick_best(name, self.things(), score).ok_or_else(|| NO_THINGS.to_owned())
    }

    /// A further type, or none.
    fn pick_more(
        &self,
        sentence: &mut Sentence,
        name: &'static str,
        earlier: &[TypeId],
        is_likely: bool,
    ) -> Option<TypeId> {
        let things = self.things().into_iter().map(|(name, id)| (format!("and each {name}"), Some(id)));
        let options = [("and nothing else".to_owned(), None)].into_iter().chain(things).collect();
        let score =
            |id: &Option<TypeId>| id.filter(|_| is_likely).map_or(0, |id| self.interest(&[earlier, &[id]].concat()));
        sentence.pick_best(name, options, score).flatten()
    }

    fn names(&self, types: &[TypeId]) -> Vec<&str> {
        types.iter().map(|&id| self.glossary[id].name.as_str()).collect()
    }

    /// The first of these words that makes a name which is still free.
    fn free_words(&self, usual: &[&str], make: impl Fn(&str) -> String) -> String {
        let numbered = (2..).map(|number| format!("{} {number}", usual[0]));
        usual.iter().map(|&it| it.to_owned()).chain(numbered).find(|it| !self.is_taken(&make(it))).unwrap_or_default()
    }

    fn ask_name(&self, sentence: &mut Sentence, usual: &[&str], types: &[TypeId]) -> Result<String, String> {
        let make = |words: &str| naming::symbol(words, &self.names(types), Base::Text, &self.type_names());
        let typed = sentence.line("Call it").words("Name", &self.free_words(usual, make));
        self.unused(make(&self.own_words(&typed)?))
    }

    /// A new type must not be a word of any name.
    fn new_type(&self, usual: &str) -> String {
        let is_in_use = |name: &String| {
            self.is_taken(name)
                || self.glossary.symbols.iter().any(|it| format!(" {} ", it.name).contains(&format!(" {name} ")))
        };
        let names = [usual.to_owned(), format!("Planned {}", usual.to_lowercase())].into_iter();
        names.chain((2..).map(|number| format!("{usual}{number}"))).find(|name| !is_in_use(name)).unwrap_or_default()
    }
}

pub(super) fn choose(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let thing = vocabulary.pick_thing(sentence.say("Decide for each"), "Thing", &[])?;
    let make = |words: &str| format!("{} {words}", vocabulary.glossary[thing].name);
    let words = sentence.say("whether it").words("Name", &vocabulary.free_words(&["is chosen", "is used"], make));
    Ok(Additions::default()
        .declaring(GlossaryKind::Relation, &[&vocabulary.unused(make(&vocabulary.own_words(&words)?))?]))
}

pub(super) fn assign(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let mut types = vec![vocabulary.pick_thing(sentence.say("For each"), "Thing", &[])?];
    types.extend(vocabulary.pick_more(sentence, "Second thing", &types, false));
    let is_optional = sentence.line("choose").either("How many", ["one", "at most one"], false);
    let result = &vocabulary.glossary[vocabulary.pick_thing(sentence, "What to choose", &types)?].name;
    let lower = result.to_lowercase();
    let name = vocabulary.ask_name(sentence, &[&lower, &format!("chosen {lower}")], &types)?;
    let result = format!("{result}{}", if is_optional { " or null" } else { "" });
    Ok(Additions::default().declaring(GlossaryKind::Function, &[&name, &result]))
}

pub(super) fn pairs(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let mut types = vec![vocabulary.pick_thing(sentence.say("For each"), "Thing", &[])?];
    types.push(vocabulary.pick_thing(sentence.say("and each"), "Second thing", &types)?);
    types.extend(vocabulary.pick_more(sentence, "Third thing", &types, false));
    let names = vocabulary.names(&types);
    let rest = names.get(2).map(|name| format!(" {} {name}", naming::joint(name))).unwrap_or_default();
    let make = |words: &str| format!("{} {words} {}{rest}", names[0], names[1]);
    let joint = naming::joint(names[1]);
    let usual = if joint == "for" { "is assigned to".to_owned() } else { format!("works {joint}") };
    let usual = vocabulary.free_words(&[&usual, "goes with"], make);
    let words = sentence.line(format!("decide whether {}", names[0])).words("Name", &usual);
    sentence.say(format!("{}{rest}", names[1]));
    Ok(Additions::default()
        .declaring(GlossaryKind::Relation, &[&vocabulary.unused(make(&vocabulary.own_words(&words)?))?]))
}

pub(super) fn amounts(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let mut types = vec![vocabulary.pick_thing(sentence.say("For each"), "Thing", &[])?];
    types.extend(vocabulary.pick_more(sentence, "Second thing", &types, true));
    let is_real = sentence.line("decide").either(
        "Kind of amount",
        ["how many, in whole numbers", "how much, with fractions"],
        false,
    );
    let name = vocabulary.ask_name(sentence, &["amount", "planned amount"], &types)?;
    let (usual, base) = if is_real { ("Measure", Base::Real) } else { ("Quantity", Base::Int) };
    let is_same = |id: &TypeId| {
        vocabulary.glossary[*id].base == base && vocabulary.glossary[*id].describe_values().ends_with("numbers from 0")
    };
    let (result, additions) = match vocabulary.glossary.type_named(usual).filter(is_same) {
        Some(_) => (usual.to_owned(), Additions::default()),
        None => {
            let result = vocabulary.new_type(usual);
            (
                result.clone(),
                Additions::default()
                    .declaring(GlossaryKind::Type, &[&result, if is_real { "Real" } else { "Int" }, ">= 0"]),
            )
        }
    };
    Ok(additions.declaring(GlossaryKind::Function, &[&naming::without_types(&name, &[&result]), &result]))
}

pub(super) fn starts(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let is_length = |it: &Term| {
        let is_span =
            matches!(vocabulary.base(it), Base::Int | Base::Real | Base::Temporal(Temporal::Duration | Temporal::Time));
        is_span && vocabulary.is_given(it) && !it.variables.is_empty() && !vocabulary.is_thing(it.type_id)
    };
    let lengths = |id: TypeId| {
        let (variable, symbols) = (vocabulary.variables(&[id], &[]), vocabulary.glossary.symbol_ids());
        symbols.filter_map(|symbol| vocabulary.applied(symbol, &variable)).filter(is_length).collect::<Vec<_>>()
    };
    let things = vocabulary.things().into_iter().filter(|(_, id)| !lengths(*id).is_empty()).collect();
    let score = |&id: &TypeId| lengths(id).iter().map(|it| vocabulary.fit(it, &LENGTHS)).max().unwrap_or(0);
    let lacking = "This needs a list with a column that says how long each thing takes.";
    let thing = sentence.say("Decide when each").pick_best("Thing", things, score).ok_or(lacking)?;
    let length = sentence
        .say("starts.")
        .line("It lasts")
        .pick_best("Length", labelled(lengths(thing)), |it| vocabulary.fit(it, &LENGTHS))
        .ok_or(lacking)?;
    let known = match vocabulary.base(&length) {
        Base::Temporal(Temporal::Time) => format!("({} - 00:00) / 1 minute", length.text),
        Base::Temporal(_) => format!("{} / 1 minute", length.text),
        _ => length.text.clone(),
    };
    let unit = if known == length.text { "whole numbers" } else { "minutes" };
    let is_capped = sentence.line(format!("Starts are {unit} from 0 up to")).either(
        "Latest start",
        ["the sum of all lengths", "a number"],
        false,
    );
    let last = if is_capped { sentence.number("Last", "100")? } else { format!("sum(ceiling({known}))") };
    let (name, moment) = (&vocabulary.glossary[thing].name, vocabulary.new_type("Moment"));
    let words = vocabulary.free_words(&["start", "start time"], |it| format!("{it} of {name}"));
    let (start, end) = (
        format!("{words} of {name}"),
        vocabulary.free_words(&["end", "end time"], |it| format!("{it} of {name}")) + " of " + name,
    );
    let lasts = if vocabulary.is_optional(&length) { format!("if({} = null, 0, {known})", length.text) } else { known };
    Ok(Additions::default()
        .declaring(GlossaryKind::Type, &[&moment, "Int", &format!("[0..{last}]")])
        .declaring(GlossaryKind::Function, &[&start, &moment])
        .declaring(GlossaryKind::Function, &[&end, "Real"])
        .with(
            Rule::new(format!("When each {name} ends"), Policy::Unique, [name.clone()])
                .then(&end, format!("{start} + {lasts}")),
        ))
}

pub(super) fn order(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let thing = vocabulary.pick_thing(sentence.say("Put every"), "Thing", &[])?;
    let name = &vocabulary.glossary[thing].name;
    let has_distances = vocabulary.glossary.symbols.iter().any(|it| it.arguments == [thing, thing] && !it.is_relation);
    if sentence.say("in").either("Kind of order", ["a line, from first to last", "a round trip"], has_distances) {
        let next = vocabulary.unused(format!("next after {name}"))?;
        let trip = Rule::new(format!("One round trip by every {name}"), Policy::Constraint, [])
            .then(format!("round trip({next})"), "Yes");
        return Ok(Additions::default().declaring(GlossaryKind::Function, &[&next, name]).with(trip));
    }
    let (position, rank) = (vocabulary.unused(format!("position of {name}"))?, vocabulary.new_type("Rank"));
    let title = format!("A place of its own for each {}", text::lowered(name));
    Ok(Additions::default()
        .declaring(GlossaryKind::Type, &[&rank, "Int", &format!("[1..#{name}]")])
        .declaring(GlossaryKind::Function, &[&position, &rank])
        .with(Rule::new(title, Policy::Constraint, []).then(format!("all different({position})"), "Yes")))
}
