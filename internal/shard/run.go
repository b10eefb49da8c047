package shard

import (
	"context"
	"encoding/gob"
	"fmt"
	"strings"

	"github.com/montegum/montegum/internal/engine"
	"github.com/montegum/montegum/internal/limits"
	"github.com/montegum/montegum/internal/result"
	"github.com/montegum/montegum/internal/scenario"
	"github.com/montegum/montegum/internal/study"
)

// NewJob describes a scenario's run or sweep in so many shards.
func NewJob(s *scenario.Scenario, sensitivity, sweep bool, shards int) (Job, error) {
	if shards < 1 || shards > limits.Shards {
		return Job{}, fmt.Errorf("there cannot be %d shards; give from 1 to the limit of %d", shards, limits.Shards)
	}
	if err := s.Settings.Shardable(); err != nil {
		return Job{}, err
	}
	if sweep {
		// This reads any file of points, which the job must carry.
		if _, err := s.Sweep(); err != nil {
			return Job{}, err
		}
	}
	return Job{s.Document, s.Set, s.Settings, sensitivity, sweep, shards}, nil
}

// sweepTally is what a shard of a sweep holds, in gob, which tolerates added fields.
type sweepTally struct {
	Plan   []byte
	Points []study.Point
}

// Run computes the shard with the given index, from 1. A run is shared out by
// trials, and a sweep by points.
func (j Job) Run(ctx context.Context, index int, resources engine.Resources) (*File, error) {
	s, err := j.Scenario()
	if err != nil {
		return nil, err
	}
	f := &File{Job: j, Index: index, Release: result.Version}
	options := study.Options{Resources: resources, Sensitivity: j.Sensitivity}
	if !j.Sweep {
		st, err := study.Prepare(s, options)
		if err != nil {
			return nil, err
		}
		f.tally, err = engine.Shard(ctx, st.Job, index-1, j.Shards)
		return f, s.Locate(err)
	}
	w, err := study.NewSweeper(s, options)
	if err != nil {
		return nil, err
	}
	from, to := j.points(w, index)
	t := sweepTally{Plan: sweepPlan(ctx, s, w)}
	if t.Points, err = w.Run(ctx, from, to); err != nil {
		return nil, err
	}
	var encoded strings.Builder
	err = gob.NewEncoder(&encoded).Encode(t)
	f.tally = []byte(encoded.String())
	return f, err
}

func (j Job) points(w *study.Sweeper, index int) (from, to int) {
	return int(engine.Part(int64(w.Len), index-1, j.Shards)), int(engine.Part(int64(w.Len), index, j.Shards))
}

// sweepPlan lets the plan of one point stand for all.
func sweepPlan(ctx context.Context, s *scenario.Scenario, w *study.Sweeper) []byte {
	for _, n := range [...]int{w.Len / 2, 0, w.Len - 1} {
		changes, _ := w.Point(n)
		if st, err := study.Prepare(s, study.Options{Resources: engine.Resources{Workers: 1}}, changes...); err == nil {
			hash, _ := engine.PlanHash(ctx, st.Job) // a point that fails, fails everywhere
			return hash
		}
	}
	return nil
}
