package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// MeasuredSettings are the settings for distances that were measured, or that
// are to look so.
type MeasuredSettings struct {
	Fit, PlainFit bool
	Anchors       string
	BoundsMatrix  bool

	Keep, Noise, Outliers float64
	NoiseModel            string
}

// Fits reports whether a fit of either kind is asked for.
func (m MeasuredSettings) Fits() bool { return m.Fit || m.PlainFit }

// noiseModels names the values of gen.NoiseModel, in their order.
var noiseModels = []string{"normal", "bounds", "uniform-bounds"}

func (s *Settings) measuredDefinitions() []definition {
	return []definition{
		{"fit", boolean(&s.Fit), "the distances are measured: find the best fit, with outliers and standard errors"},
		{"plain-fit", boolean(&s.PlainFit), "like --fit, by ordinary least squares: no outliers, and no weights by distance"},
		{"anchors", file(&s.Anchors), "known positions of some vertices, as id,x1,…,xK; the result is in their frame"},
		{"bounds-matrix", boolean(&s.BoundsMatrix), "the matrix has upper bounds above its diagonal, and lower bounds below"},

		{"keep", share(&s.Keep, false), "structures: keep this share of the distances, at random"},
		{"noise", share(&s.Noise, true), "structures: blur each distance by this share, such as 0.05"},
		{"noise-model", choice("noise model", &s.NoiseModel, noiseModels), "structures: normal gives noisy distances; bounds and uniform-bounds give intervals"},
		{"outliers", share(&s.Outliers, true), "structures: make this share of the distances grossly wrong"},
	}
}

// share takes a fraction, or a percentage with its sign.
func share(p *float64, mayBeZero bool) value {
	return parsed("SHARE", p, func(text string) (float64, error) {
		if last := len(text) - 1; last > 0 && text[last] == '%' {
			text = text[:last] + "e-2"
		}
		x, err := strconv.ParseFloat(text, 64)
		switch {
		case err != nil || !(x >= 0 && x <= 1):
			return 0, errors.New("needs a share from 0 to 1, such as 0.05 or 5%")
		case x == 0 && !mayBeZero:
			return 0, errors.New("needs a share above zero")
		}
		return x, nil
	}, func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) })
}

func (s *Settings) readOptions(selection pdb.Selection) realize.ReadOptions {
	return realize.ReadOptions{Selection: selection, Lists: graph.ReadOptions{BoundsMatrix: s.BoundsMatrix, Measured: s.Fits(), Tolerance: s.Tolerance}}
}

func (s *Settings) protocol() gen.Protocol {
	if s.Keep == 1 && s.Noise == 0 && s.Outliers == 0 {
		return gen.Protocol{}
	}
	return gen.Protocol{Drop: 1 - s.Keep, Noise: s.Noise, Model: gen.NoiseModel(slices.Index(noiseModels, s.NoiseModel)), Outliers: s.Outliers}
}

// measurement is what a problem has beside its graph.
type measurement struct {
	torsions []bp.Torsion
	// simulated is set if a protocol made the distances. It spoiled the planted edges.
	simulated bool
	planted   []int
}

// goesWithTorsions reports whether an input is one of the two files of an iTBP instance.
func goesWithTorsions(in *realize.Input, paths []string) bool {
	return in.Kind == realize.TorsionsInput || in.Kind == realize.DistancesInput && len(paths) == 2
}

// takeWithTorsions makes a problem of a list of distances and its torsions,
// given the first of the two.
func (p *Problem) takeWithTorsions(ctx context.Context, list *realize.Input, paths []string, s Settings) error {
	if len(paths) != 2 || list.Kind != realize.DistancesInput {
		return fmt.Errorf("%s holds %v; give the list of distances first, and this file as the second input", list.Name, list.Kind)
	}
	angles, err := realize.ReadFile(paths[1], pdb.Selection{})
	if err != nil {
		return err
	}
	if angles.Kind != realize.TorsionsInput {
		return fmt.Errorf("%s holds %v, and only a sequence and its restraints, or distances and their torsions, can come in several files; "+
			"give known positions as --anchors, a structure to compare with as --reference, and use \"ctop-pipeline batch\" for several jobs", angles.Name, angles.Kind)
	}
	if p.torsions, err = angles.Torsions(list.Labels); err != nil {
		return err
	}
	return p.take(ctx, list, s)
}

// simulate thins, blurs and spoils the distances of a structure, if the settings say so.
func (p *Problem) simulate(s Settings) error {
	protocol := s.protocol()
	if protocol == (gen.Protocol{}) {
		return nil
	}
	if p.source.K == 0 {
		return fmt.Errorf("%s: --keep, --noise and --outliers change the distances of a structure or a table of coordinates, and this is neither; "+
			"for distances that are noisy already, give --fit alone", p.Name)
	}
	m, err := gen.Measure(p.graph, protocol, s.Seed)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Name, err)
	}
	if lost := p.graph.N() - len(m.Vertices); lost > 0 {
		p.Notes = append(p.Notes, fmt.Sprintf("Left out %s that the distances which were kept do not join to the largest part.", p.count(lost)))
		p.labels, p.source = p.IDs(m.Vertices), p.source.Select(m.Vertices)
		if all := p.Atoms; all != nil {
			p.Atoms = make([]pdb.Atom, len(m.Vertices))
			for i, v := range m.Vertices {
				p.Atoms[i] = all[v]
			}
		}
	}
	p.graph, p.simulated, p.planted = m.Graph, true, m.Outliers
	return nil
}

// HasSigma reports whether the input gives standard errors.
func (p *Problem) HasSigma() bool { return p.file != nil && p.file.Sigma != nil }

// Torsions returns the angles that came with the distances.
func (p *Problem) Torsions() []bp.Torsion { return p.torsions }

// RealizeOptions returns how a problem that has a graph is solved, and the notes
// on its anchors.
func (p *Problem) RealizeOptions(s Settings) (realize.Options, []string, error) {
	search, err := s.OrderOptions()
	opt := realize.Options{
		K: search.K, Strict: s.Strict != nil && *s.Strict, Model: search.Model, Rules: search.Rules,
		Tolerance: cmp.Or(s.Tolerance, p.Tolerance), Atoms: p.Atoms, Seed: search.Seed, Threads: search.Threads,
		Fit: s.Fits(), Plain: s.PlainFit, Torsions: p.torsions,
	}
	if p.file != nil {
		opt.Sigma, opt.Repeats = p.file.Sigma, p.file.Repeats
	}
	switch s.Method {
	case "depth-first":
		opt.Method = bp.DepthFirst
	case "build-up":
		opt.Method = bp.BuildUp
	}
	switch {
	case err != nil:
		return opt, nil, err
	case opt.Strict && opt.Method == bp.BuildUp:
		return opt, nil, errors.New("--method build-up searches no order, and --strict demands one; leave one of them out")
	case opt.Fit && opt.Method != bp.Auto:
		return opt, nil, errors.New("--fit has its own method; leave out --method")
	case p.torsions != nil && (opt.Fit || opt.K != 3):
		return opt, nil, errors.New("torsion angles need three dimensions, and cannot be combined with --fit")
	case s.Anchors == "":
		return opt, nil, nil
	}
	known, err := p.loadKnown(s.Anchors, s)
	if err != nil {
		return opt, nil, err
	}
	if known.points.K != s.K {
		return opt, nil, fmt.Errorf("%s: the anchors have %s, but the dimension is %d; give -k %d",
			s.Anchors, textio.Count(known.points.K, "coordinate"), s.K, known.points.K)
	}
	for i, v := range known.vertices {
		opt.Anchors = append(opt.Anchors, bp.Anchor{Vertex: v, At: known.points.At(i)})
	}
	return opt, known.notes, nil
}

// refuseMeasured stops settings that restraints would ignore.
func (s *state) refuseMeasured() error {
	if m := s.Settings.MeasuredSettings; !s.OrderOnly && s.problem.Restraints != nil && (m.Fits() || m.Anchors != "") {
		return fmt.Errorf("%s: --fit and --anchors are for distances between points, not for a sequence and its restraints", s.problem.Name)
	}
	return nil
}

// suggestFit ends the reason of a job that found no coordinates for distances
// that may be measurements.
func (s *state) suggestFit(ctx context.Context) {
	p := s.problem
	if s.Settings.Fits() || p.file == nil && !p.simulated || p.torsions != nil || errors.Is(ctx.Err(), context.Canceled) {
		return
	}
	s.result.Reason += ". If the distances are measured, --fit gives the coordinates that fit them best; --tolerance allows larger errors"
}

// recordAnchors says what the anchors fix, and what they leave open.
func (s *state) recordAnchors(r *realize.Result, anchors []bp.Anchor) {
	if anchors == nil {
		return
	}
	s.result.Anchors, s.result.MirrorOpen = len(anchors), &r.MirrorOpen
	for _, a := range anchors {
		s.page.Anchors = append(s.page.Anchors, a.Vertex)
	}
	s.fact("anchors", grouped(len(anchors)))
	switch k := r.Points.K; {
	case !r.MirrorOpen:
	case len(anchors) < k:
		s.note(fmt.Sprintf("The anchors leave a rotation and a mirror image open: it takes %d in general position to fix the frame.", k+1))
	default:
		where := [...]string{"at one point", "on one line", "in one plane", "in one hyperplane"}[min(k, 4)-1]
		s.note(fmt.Sprintf("The anchors lie %s, so the mirror image in it fits as well. One more anchor off it would settle that.", where))
	}
}
