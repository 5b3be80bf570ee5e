package kernel

// Search is the argument of the search for neighbours among some sites, its
// Members, which come in Clusters of a few that stay close together.
//
// Enclose sets all balls. Then, for one Cluster after another, Approach lists as
// Candidates the members of earlier clusters whose balls meet its ball, and PairUp
// gives each of its members a row with its neighbours among those and among the
// members before it.
type Search[L Lanes] struct {
	// Skin is how much wider than their reach the balls are together.
	Skin    float32
	Cluster int32

	Members  []Member
	Clusters []Span
	Marks    []Mark
	// The rule of a pair is Rules[Rules of the later member + Kinds of the earlier].
	Rules []Rule
	Kinds []int32
	Sites []Site[L]

	Balls, ClusterBalls []Ball[L]
	// Near has room for all clusters, and Candidates for all members.
	Near, Candidates []int32
	CandidateCount   int32
	// Rows is by member. Partners must have room for every pair that PairUp tries,
	// after the PartnerCount that it holds.
	Rows         []Row
	Partners     []Partner
	PartnerCount int32
}

// Member is a site of a Search. Two members interact within the sum of their radii at most.
type Member struct {
	Site, Rules int32
	Marks       Span
	Radius      float32
}

// Mark gives an earlier member the kind Special for one row, and then Usual again.
// That is how bonds exclude or soften a contact.
type Mark struct{ Member, Special, Usual int32 }

// Rule makes a Partner of a site whose squared distance is below Limit.
type Rule struct{ Limit, Strength, Inverse float32 }

// Ball holds a member or a cluster, with its half of what it reaches.
type Ball[L Lanes] struct {
	Centre Vec[L]
	Radius L
}

func enclose(s *Search[float32]) {
	for c, span := range s.Clusters {
		balls := s.Balls[span.First:span.End]
		var whole Ball[float32]
		for k, m := range s.Members[span.First:span.End] {
			balls[k] = Ball[float32]{s.Sites[m.Site].At, m.Radius + s.Skin/2}
			whole.Centre = add(whole.Centre, balls[k].Centre)
		}
		whole.Centre = scale(whole.Centre, 1/float32(len(balls)))
		for _, b := range balls {
			d := sub(b.Centre, whole.Centre)
			whole.Radius = max(whole.Radius, sqrt(dot(d, d))+b.Radius)
		}
		s.ClusterBalls[c] = whole
	}
}

// meeting writes to list the indices in span of the balls that meet own, and returns their number.
func meeting(list []int32, own Ball[float32], balls []Ball[float32], span Span) (count int) {
	for k, b := range balls[span.First:span.End] {
		d, limit := sub(own.Centre, b.Centre), own.Radius+b.Radius
		list[count] = span.First + int32(k)
		count += below(dot(d, d), limit*limit)
	}
	return count
}

func approach(s *Search[float32]) {
	own, count := s.ClusterBalls[s.Cluster], 0
	for _, c := range s.Near[:meeting(s.Near, own, s.ClusterBalls, Span{0, s.Cluster})] {
		count += meeting(s.Candidates[count:], own, s.Balls, s.Clusters[c])
	}
	s.CandidateCount = int32(count)
}

func pairUp(s *Search[float32]) {
	span, balls, kinds, partners := s.Clusters[s.Cluster], s.Balls, s.Kinds, s.Partners
	count, candidates := int(s.PartnerCount), s.Candidates[:s.CandidateCount]
	for k := span.First; k < span.End; k++ {
		m, at, first := &s.Members[k], balls[k].Centre, count
		marks, rules := s.Marks[m.Marks.First:m.Marks.End], s.Rules[m.Rules:]
		for _, mark := range marks {
			kinds[mark.Member] = mark.Special
		}
		for _, other := range candidates {
			d := sub(at, balls[other].Centre)
			partners[count].Site = other
			count += below(dot(d, d), rules[kinds[other]].Limit)
		}
		for i, p := range partners[first:count] {
			rule := &rules[kinds[p.Site]]
			partners[first+i] = Partner{s.Members[p.Site].Site, rule.Strength, rule.Inverse}
		}
		for _, mark := range marks {
			kinds[mark.Member] = mark.Usual
		}
		s.Rows[k] = Row{m.Site, Span{int32(first), int32(count)}}
		candidates = append(candidates, k)
	}
	s.PartnerCount = int32(count)
}
