//! Writes out the calls of knowledge models, decision services and other functions.

use std::rc::Rc;

use roxmltree::Node;

use super::boxes::{content, logic_in};
use super::elements::Definition;
use super::files::name_of;
use super::items::ItemType;
use super::scope::{Function, Logic, Meaning, Run, Scope};
use super::xml::Element;
use super::{Importer, Outcome};
use crate::language::feel::{Datum, Form, Function as Library, Shape, Term};
use crate::values::{Comparison, text};

const MOST_TABLES: usize = 20_000;

fn plain_name<'a>(node: Node<'a, 'a>) -> String {
    text::plain(node.stated("name").unwrap_or_default()).into_owned()
}

impl<'a> Importer<'a> {
    pub(super) fn function_element(&self, run: usize, element: Node<'a, 'a>) -> Meaning<'a> {
        let (name, scope, file) = (name_of(element), Scope::of(run), self.runs[run].file);
        let gives = ItemType::of(self.files, file, element.one("variable"));
        if let Some(logic) = element.one("encapsulatedLogic") {
            return self.function(&name, logic, &scope, &gives);
        }
        let parameter = |it: Node<'a, 'a>| (name_of(it), ItemType::of(self.files, file, it.one("variable")));
        let parameters = self.service_inputs(file, element).map(parameter).collect();
        let is_service = element.tag_name().name() == "decisionService";
        let body = Ok(if is_service { Logic::Service(element) } else { Logic::Written(Term::null()) });
        Meaning::Function(Rc::new(Function { name, parameters, gives, body, scope }))
    }

    pub(super) fn function(
        &self,
        name: &str,
        definition: Node<'a, 'a>,
        scope: &Scope<'a>,
        gives: &ItemType,
    ) -> Meaning<'a> {
        let declared = |node| ItemType::of(self.files, self.file_of(scope), node);
        let foreign = definition.stated("kind").filter(|it| !it.eq_ignore_ascii_case("FEEL") && *it != "F");
        let gives = if gives.shape() == Shape::Any { declared(logic_in(definition)) } else { gives.clone() };
        Meaning::Function(Rc::new(Function {
            name: name.to_owned(),
            parameters: definition.all("formalParameter").map(|it| (plain_name(it), declared(Some(it)))).collect(),
            gives,
            body: foreign.map_or_else(|| Ok(content(Some(definition))), |kind| Err(format!("{kind} function {name}"))),
            scope: scope.clone(),
        }))
    }

    fn service_inputs(&self, file: usize, service: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> + use<'a> {
        let files = self.files;
        service
            .all("inputData")
            .chain(service.all("inputDecision"))
            .filter_map(move |link| Some(files.linked(file, link)?.1))
    }

    /// Its decisions are worked out afresh, with its inputs bound in `scope`.
    pub(super) fn service_result(&mut self, service: Node<'a, 'a>, scope: &Scope<'a>) -> Outcome<Meaning<'a>> {
        let (file, run) = (self.file_of(scope), self.runs.len());
        let mut links = ["inputData", "inputDecision", "outputDecision"].into_iter().flat_map(|tag| service.all(tag));
        if links.any(|link| self.files.linked(file, link).is_none_or(|it| it.0 != file)) {
            return Err(format!("decision service {} over several files", name_of(service)));
        }
        let meanings =
            self.service_inputs(file, service).map(|it| (it.id(), self.look_up(&name_of(it), scope))).collect();
        self.runs.push(Run { file, is_call: true, meanings, ..Run::default() });
        let outputs: Vec<Node> =
            service.all("outputDecision").filter_map(|link| Some(self.files.linked(file, link)?.1)).collect();
        match outputs[..] {
            [only] => self.element(run, only),
            _ => outputs
                .into_iter()
                .map(|it| Ok((name_of(it), self.element(run, it)?)))
                .collect::<Outcome<_>>()
                .map(Meaning::Record),
        }
    }

    /// An unknown name before a bracket is no input.
    pub(super) fn callee(&mut self, term: &Term, scope: &Scope<'a>) -> Outcome<Rc<Function<'a>>> {
        let head =
            std::iter::successors(Some(term), |it| it.parts.first().filter(|_| matches!(it.form, Form::Path(_))))
                .last();
        let is_known = |name| self.sort_of(name, scope).is_some_and(|it| it != crate::language::feel::Sort::Key);
        match head.and_then(Term::name).is_none_or(is_known).then(|| self.written(term, scope, None)).transpose()? {
            Some(Meaning::Function(function)) => Ok(function),
            _ => Err(format!("function {term}")),
        }
    }

    pub(super) fn invocation(
        &mut self,
        node: Node<'a, 'a>,
        scope: &Scope<'a>,
        definition: Option<&Definition>,
    ) -> Outcome<Meaning<'a>> {
        let binding = |it: Node<'a, 'a>| Some((plain_name(it.one("parameter")?), content(Some(it))));
        let (names, arguments): (Vec<_>, Vec<_>) = node.all("binding").filter_map(binding).unzip();
        let called = node.one("literalExpression").ok_or("invocation of a box")?;
        let name = text::plain(&called.text_of("text")).into_owned();
        if let Some(function) =
            Library::named(&name).filter(|_| self.sort_of(&name, scope) != Some(crate::language::feel::Sort::Function))
        {
            let arguments = arguments.iter().map(|it| self.term(it, scope)).collect::<Outcome<Vec<_>>>()?;
            let arranged =
                function.arranged(&names, &arguments).ok_or_else(|| format!("function {name} with these arguments"))?;
            return Ok(Meaning::Value(Term::new(Form::Library(function), arranged)));
        }
        let term = self.read(called, scope, None)?;
        let function = self.callee(&term, scope)?;
        self.call(&function, &names, &arguments, scope, definition)
    }

    pub(super) fn call(
        &mut self,
        function: &Rc<Function<'a>>,
        names: &[String],
        arguments: &[Logic<'a>],
        scope: &Scope<'a>,
        definition: Option<&Definition>,
    ) -> Outcome<Meaning<'a>> {
        let (count, is_strict) = (function.parameters.len(), !self.files[self.file_of(&function.scope)].is_lenient);
        let is_unknown = |name: &String| function.parameters.iter().all(|it| it.0 != *name);
        if names.is_empty() && arguments.len() != count || is_strict && names.iter().any(is_unknown) {
            return Err(format!("function {} with these arguments", function.name));
        }
        let mut inner = function.scope.clone();
        for (position, (parameter, declared)) in function.parameters.iter().enumerate() {
            let position = if names.is_empty() { Some(position) } else { names.iter().position(|it| it == parameter) };
            let given = position.map_or(Ok(Meaning::null()), |it| self.value(&arguments[it], scope, None))?;
            if is_strict && self.is_misfit(&given, declared) {
                return Ok(Meaning::null());
            }
            inner = inner.with(parameter, Ok(self.fitted(given, declared)));
        }
        let result = self.body(function, &inner, definition)?;
        let is_set = definition.is_some_and(|it| self.draft.has(it.name));
        Ok(match is_strict && !is_set && self.is_misfit(&result, &function.gives) {
            true => Meaning::null(),
            false if is_set => result,
            false => self.fitted(result, &function.gives),
        })
    }

    /// A list of one stands for its item, and the other way round.
    fn fitted(&self, meaning: Meaning<'a>, declared: &ItemType) -> Meaning<'a> {
        match (self.shape_of(&meaning), declared.shape(), meaning) {
            (Shape::List(item), wanted @ Shape::Plain(_), Meaning::Value(list)) if *item == wanted => {
                let one = Term::of(Datum::whole(1));
                let has_one =
                    Term::new(Form::Compare(Comparison::Equal), [Term::calling("count", [list.clone()]), one.clone()]);
                Meaning::Value(Term::new(Form::If, [has_one, Term::new(Form::Filter, [list, one]), Term::null()]))
            }
            (.., meaning) => self.as_list_if(meaning, declared),
        }
    }

    fn body(
        &mut self,
        function: &Rc<Function<'a>>,
        scope: &Scope<'a>,
        definition: Option<&Definition>,
    ) -> Outcome<Meaning<'a>> {
        let (body, id) = (function.body.clone()?, Rc::as_ptr(function).cast());
        if self.calling.contains(&id) {
            return Err(format!("recursive function {}", function.name));
        } else if self.draft.blocks.len() > MOST_TABLES {
            return Err("very many calls".to_owned());
        }
        self.calling.push(id);
        let makes_table = matches!(body, Logic::Boxed(node) if node.tag_name().name() == "decisionTable");
        let own_name = (makes_table && definition.is_none()).then(|| self.draft.take_name(&function.name, &self.owner));
        let own = own_name.as_ref().map(|name| Definition { name, declared: &function.gives, is_strict: false });
        let result = self.value(&body, scope, definition.or(own.as_ref()));
        self.calling.pop();
        result
    }

    /// For `sort`, the one function of FEEL's that takes another.
    pub(super) fn written_function(&mut self, function: &Rc<Function<'a>>) -> Outcome<Term> {
        self.within(|importer| {
            let variables: Vec<String> = function.parameters.iter().map(|it| importer.variable(&it.0)).collect();
            let bound = function.parameters.iter().zip(&variables);
            let scope = bound
                .fold(function.scope.clone(), |scope, (it, variable)| scope.with(&it.0, Ok(Meaning::named(variable))));
            let body = importer.body(function, &scope, None)?;
            Ok(Term::new(Form::Function(variables, Vec::new()), [importer.term_of(body)?]))
        })
    }

    /// In a file that only holds functions, each is a decision, and its parameters are inputs.
    pub(super) fn add_trial_call(&mut self, element: Node<'a, 'a>) {
        let Ok(Meaning::Function(function)) = self.element(0, element) else { return };
        self.owner = self.draft.take_name(&function.name, "this file");
        let (name, mut scope, mut call) = (self.owner.clone(), Scope::of(0), vec![Term::named(&function.name)]);
        for (parameter, declared) in &function.parameters {
            let input = self.draft.take_name(parameter, &name);
            self.draft.declare_input(&input, declared, None);
            scope = scope.with(&input, Ok(Meaning::named(&input)));
            call.push(Term::named(&input));
        }
        let definition = Definition { name: &name, declared: &function.gives, is_strict: false };
        self.defined(&Logic::Written(Term::new(Form::Call(Vec::new()), call)), &scope, &definition).ok();
    }
}
