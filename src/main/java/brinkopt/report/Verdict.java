package brinkopt.report;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.Column;
import brinkopt.io.Summary;
import brinkopt.io.problem.ProblemFile;
import brinkopt.model.results.Channel;
import brinkopt.model.results.Fit;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Smoothness;
import brinkopt.optimize.SecondOrderCheck;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Whether to believe a run, in plain words.
 *
 * @param findings what it found
 * @param notes what is good to know, and no reason for doubt
 */
record Verdict(Tone tone, String headline, List<String> findings, List<String> warnings, List<String> notes) {
    /** The colour of the headline. */
    enum Tone {
        CLEAR,
        DOUBTFUL,
        FAILED
    }

    /** The agreement says how well the data or the target are explained. */
    static Verdict of(ProblemFile file, Summary summary, List<String> agreements, Bodies bodies) {
        List<String> findings = new ArrayList<>();
        boolean converged = summary.status() == Summary.Status.CONVERGED;
        if (!converged) {
            findings.add(sentence("The run did not finish: " + summary.message())
                    + " This page shows the last step that it did finish.");
        }
        List<String> warnings = new ArrayList<>(summary.findings().warnings());

        agreements.stream()
                .filter(text -> warnings.stream().noneMatch(warning -> warning.startsWith(text)))
                .forEach(text -> findings.add(sentence(text)));
        Problem.Control control = file.study().problem().control();
        List<Fit> fits = summary.findings().flows().stream()
                .flatMap(flow -> Stream.ofNullable(flow.fit()))
                .toList();
        int strays = fits.stream().mapToInt(Fit::rejected).sum();
        if (strays > 0) {
            findings.add(strays
                    + " rows are strays that no noise explains. They are left out, and crossed out in"
                    + " the pictures of the data.");
        }
        Smoothness smooth = summary.findings().smoothness();
        Channel channel = summary.findings().channel();
        if (channel != null) {
            findings.add(Text.format(
                    "The channel fills %.1f%% of the domain, and %.1f%% of the domain is grey: neither fluid nor"
                            + " solid. Its cost is %s.",
                    100 * channel.share(),
                    100 * channel.grey(),
                    Text.number(requireNonNull(summary.last()).figures().get(Column.COST), 5)));
            double cut = summary.findings().cutCost();
            (Double.isNaN(cut) ? warnings : findings)
                    .add(
                            Double.isNaN(cut)
                                    ? "no flow was solved for the channel with real walls, so its cost is not known"
                                    : "Cut at its outline, with walls that let nothing through, it costs "
                                            + Text.number(cut, 3) + ".");
        } else if (smooth != null) {
            findings.add(
                    "The logarithm of the permeability is taken to have the spread " + Text.number(smooth.spread(), 2)
                            + " and the correlation length " + Text.number(smooth.length(), 2) + ".");
        } else if (!(control.isGiven() && control.prior().isZero())) {
            findings.add(bodies.describe());
        }
        SecondOrderCheck.Margin margin = summary.margin();
        if (margin != null) {
            boolean holds = margin.freeDirections() == 0 || (margin.value() >= 0 && margin.settled());
            (holds ? findings : warnings).add(margin.verdict());
        }
        Stream<String> purpose = Stream.ofNullable(file.study().problem().lumen())
                .map(lumen -> "the flow is taken as steady and Newtonian, in a rigid vessel. This is a"
                        + " research tool, and no medical device");
        Stream<String> inertia = summary.findings().flows().stream()
                .flatMap(flow -> Stream.ofNullable(flow.reynolds())
                        .map(number -> flow.named("with inertia, " + number.describe())));
        boolean poor = fits.stream().anyMatch(Fit::isPoor);
        return new Verdict(
                !converged ? Tone.FAILED : warnings.isEmpty() && !poor ? Tone.CLEAR : Tone.DOUBTFUL,
                headline(summary.status(), poor, warnings.size()),
                findings,
                warnings.stream().map(text -> sentence("Warning: " + text)).toList(),
                Stream.of(purpose, inertia, file.notes().facts().stream())
                        .flatMap(each -> each)
                        .map(text -> sentence("Note: " + text))
                        .toList());
    }

    private static String headline(Summary.Status status, boolean poorFit, int warnings) {
        if (status != Summary.Status.CONVERGED) {
            return status == Summary.Status.NOT_CONVERGED ? "The run did not converge." : "The run stopped early.";
        }
        if (poorFit) {
            return "The run converged, but the fit is poor.";
        }
        return warnings == 0
                ? "The run converged, with no warning."
                : "The run converged, but with " + (warnings == 1 ? "a warning." : warnings + " warnings.");
    }

    private static String sentence(String text) {
        return Character.toUpperCase(text.charAt(0)) + text.substring(1) + (text.matches("(?s).*[.?]") ? "" : ".");
    }
}
