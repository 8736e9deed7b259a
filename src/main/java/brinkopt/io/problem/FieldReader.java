package brinkopt.io.problem;

import brinkopt.fem.Region;
import brinkopt.formula.Algebra;
import brinkopt.formula.Expression;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.formula.Formulas;
import brinkopt.io.data.ScalarFile;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the settings that are functions of position: formulas with the file's definitions, regions and controls. */
final class FieldReader {
    private final Document document;
    private final Mesh mesh;
    private final int d;
    private final Notes notes;
    private final Formulas formulas;

    FieldReader(Document document, Mesh mesh, Notes notes) {
        this(document, mesh, notes, defined(document, mesh.dimension()));
    }

    private FieldReader(Document document, Mesh mesh, Notes notes, Formulas formulas) {
        this.document = document;
        this.mesh = mesh;
        this.notes = notes;
        this.formulas = formulas;
        d = mesh.dimension();
    }

    private static Formulas defined(Document document, int d) {
        Map<String, String> definitions = new LinkedHashMap<>();
        document.names("define")
                .forEach(name -> definitions.put(
                        name, document.get(List.of("define", name)).text()));
        Formulas formulas = new Formulas(d, definitions);
        definitions
                .keySet()
                .forEach(name -> document.get(List.of("define", name)).reading(() -> formulas.definition(name)));
        return formulas;
    }

    /** The same definitions for the keys of an experiment. */
    FieldReader within(Document experiment) {
        return new FieldReader(experiment, mesh, notes, formulas);
    }

    Algebra algebra() {
        return formulas.algebra();
    }

    Field controlField(Setting setting) {
        return setting.isFile()
                ? setting.reading(
                        () -> ScalarFile.control(setting.key(), document.path(setting), document.held(), mesh, notes))
                : scalarField(setting);
    }

    /** A physical group if there is one of that name or number, else a condition. */
    Region region(String key) {
        Setting setting = document.get(key);
        if (!setting.isGiven()) {
            return Region.EVERYWHERE;
        }
        String text = setting.text();
        Optional<BitSet> labels = mesh.groups().find(d, text);
        if (labels.isPresent()) {
            return new Region(labels.get(), null);
        }
        if (!text.matches("(?s).*[<>=(*&|!].*") && !document.names("define").contains(text.strip())) {
            throw setting.error(
                    Text.quote(text) + " is neither a condition, such as x > 1, nor a physical group of cells"
                            + mesh.groups().hint(d, text));
        }
        Region region = new Region(null, scalarField(setting));
        if (region.isEmptyOn(mesh)) {
            throw setting.error(Text.quote(text) + " holds nowhere in the domain, which lies from "
                    + Box.around(mesh).describe());
        }
        return region;
    }

    Field scalarField(Setting setting) {
        return setting.value() instanceof ProblemReader.Supplied supplied
                ? supplied.field().apply(d)
                : new FormulaField(setting.key(), List.of(scalar(setting)));
    }

    Field field(Setting setting) {
        return setting.value() instanceof ProblemReader.Supplied supplied
                ? supplied.field().apply(d)
                : new FormulaField(
                        setting.key(),
                        setting.items(d).stream().map(this::scalar).toList());
    }

    Expression scalar(Setting setting) {
        String text = setting.text();
        return setting.reading(() -> formulas.parse(text));
    }
}
