//go:build generate

package main

import . "github.com/ctop-pipeline/ctop-pipeline/internal/simd" //nolint:revive // a language, used as avo is

func enclose(s Ptr) {
	balls := s.Slice("Balls")
	For(Zero(), s.Slice("Clusters").Len(), func(c Int) {
		span := s.Slice("Clusters").At(c)
		centre, radius := VecVar(zeroVec()), Var(Const(0))
		For(span.Field("First").Int(), span.Field("End").Int(), func(k Int) {
			m, ball := s.Slice("Members").At(k), balls.At(k)
			at := s.Slice("Sites").By(m.Field("Site")).Vec("At")
			ball.SetVec("Centre", at)
			ball.Field("Radius").Store(m.Get("Radius").Add(s.Get("Skin").Times(0.5)))
			centre.Set(centre.Add(at))
		})
		centre.Set(centre.Scale(Const(1).Div(span.Field("End").Int().Minus(span.Field("First").Int()))))
		balls.Span(span, func(ball Ptr) {
			d := ball.Vec("Centre").Sub(centre)
			radius.Set(radius.Max(d.Dot(d).Sqrt().Add(ball.Get("Radius"))))
		})
		whole := s.Slice("ClusterBalls").At(c)
		whole.SetVec("Centre", centre)
		whole.Field("Radius").Store(radius)
	})
}

func approach(s Ptr) {
	own := s.Slice("ClusterBalls").By(s.Field("Cluster"))
	centre, radius := VecVar(own.Vec("Centre")), Var(own.Get("Radius"))
	meeting := func(list Slice, count Int, balls Slice, first, end Int) {
		For(first, end, func(k Int) {
			ball := balls.At(k)
			d, limit := centre.Sub(ball.Vec("Centre")), radius.Add(ball.Get("Radius"))
			list.At(count).StoreInt(k)
			count.CountNegative(d.Dot(d).Sub(limit.Mul(limit)))
		})
	}
	near, count := Zero(), Zero()
	meeting(s.Slice("Near"), near, s.Slice("ClusterBalls"), Zero(), s.Field("Cluster").Int())
	s.Slice("Near").Range(Zero(), near, func(c Ptr) {
		span := s.Slice("Clusters").By(c)
		meeting(s.Slice("Candidates"), count, s.Slice("Balls"), span.Field("First").Int(), span.Field("End").Int())
	})
	s.Field("CandidateCount").StoreInt(count)
}

func pairUp(s Ptr) {
	span := s.Slice("Clusters").By(s.Field("Cluster"))
	count, kinds := s.Field("PartnerCount").Int(), s.Slice("Kinds")
	For(span.Field("First").Int(), span.Field("End").Int(), func(k Int) {
		member := func() Ptr { return s.Slice("Members").At(k) }
		row := func() Ptr { return s.Slice("Rows").At(k) }
		mark := func(kind string) {
			s.Slice("Marks").Span(member().Field("Marks"), func(m Ptr) { kinds.By(m.Field("Member")).Copy(m.Field(kind)) })
		}
		row().Field("Site").Copy(member().Field("Site"))
		row().Field("Partners.First").StoreInt(count)
		mark("Special")
		rules, balls, partners := s.Slice("Rules").From(member().Field("Rules").Int()), s.Slice("Balls"), s.Slice("Partners")
		at := VecVar(balls.At(k).Vec("Centre"))
		s.Slice("Candidates").Range(Zero(), s.Field("CandidateCount").Int(), func(candidate Ptr) {
			other := candidate.Int()
			partners.At(count).Field("Site").StoreInt(other)
			ball, rule := balls.At(other), rules.By(kinds.At(other))
			d := at.Sub(ball.Vec("Centre"))
			count.CountNegative(d.Dot(d).Sub(rule.Get("Limit")))
		})
		row().Field("Partners.End").StoreInt(count)
		partners.Range(row().Field("Partners.First").Int(), count, func(p Ptr) {
			rule := rules.By(kinds.By(p.Field("Site")))
			p.Field("Strength").Copy(rule.Field("Strength"))
			p.Field("Inverse").Copy(rule.Field("Inverse"))
			p.Field("Site").Copy(s.Slice("Members").By(p.Field("Site")).Field("Site"))
		})
		mark("Usual")
		candidates := s.Field("CandidateCount").Int()
		s.Slice("Candidates").At(candidates).StoreInt(k)
		candidates.Increment()
		s.Field("CandidateCount").StoreInt(candidates)
	})
	s.Field("PartnerCount").StoreInt(count)
}
