//go:build !linux && !darwin

package batch

import "context"

func lockFolder(context.Context, string) (unlock func()) { return func() {} }
