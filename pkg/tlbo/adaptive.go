package tlbo

import "errors"

func (s *Settings) resolveAdaptive(*Problem) error { return errors.New("adaptive is not built yet") }

func newAdaptive(*run) method { return nil }
