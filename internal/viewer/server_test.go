package viewer

import (
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// call sends a GET, or a POST if there is a body. header holds names and values in turn.
func call(t require.TestingT, url, body string, header ...string) (*http.Response, string) {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	r, err := http.NewRequest(method, url, strings.NewReader(body))
	require.NoError(t, err)
	r.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	if host := r.Header.Get("Host"); host != "" {
		r.Host = host
	}
	response, err := http.DefaultClient.Do(r)
	require.NoError(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response, string(text)
}

func TestRequestsThatAreRefused(t *testing.T) {
	url := serve(t, paused(t, walkers(nil)))
	const step = `{"commands": [{"do": "step", "value": 1}]}`
	for _, c := range []struct {
		path, body string
		header     []string
		status     int
		text       string
	}{
		{"/", "", []string{"Host", "other.test"}, 403, "only to localhost"},
		{"/info", "", []string{"Host", "localhost.other.test:80"}, 403, "only to localhost"},
		{"/frame", step, []string{"Host", "other.test", "Origin", "http://other.test"}, 403, "only to localhost"},
		{"/frame", step, []string{"Origin", "http://other.test"}, 403, "its own page"},
		{"/frame", step, []string{"Origin", "http://127.0.0.1:1"}, 403, "its own page"},
		{"/frame", step, []string{"Origin", "null"}, 403, "its own page"},
		{"/frame", step, []string{"Content-Type", "text/plain"}, 415, "application/json"},
		{"/frame", "", nil, 404, "not found"},
		{"/server.go", "", nil, 404, "not found"},
		{"/frame", "{", nil, 400, "EOF"},
		{"/frame", `{"entity": "` + strings.Repeat("1", maxRequest) + `"}`, nil, 400, "too large"},
		{"/frame", `{"commands": [` + strings.Repeat(`{"do": "play"},`, maxCommands) + `{}]}`, nil, 400, "at most 64"},
		{"/frame", `{"commands": [{"do": "step", "value": 1}, {"do": "fly"}]}`, nil, 400, `no command "fly"`},
		{"/frame", `{"commands": [{"do": "seek", "value": -1}]}`, nil, 400, "not a number of ticks"},
		{"/frame", `{"commands": [{"do": "step", "value": 1e300}]}`, nil, 400, "not a number of ticks"},
		{"/frame", `{"commands": [{"do": "speed", "value": -1}]}`, nil, 400, "the speed must be"},
	} {
		response, text := call(t, url+c.path, c.body, c.header...)
		assert.Equal(t, c.status, response.StatusCode, "%v", c.header)
		assert.Contains(t, text, c.text)
	}
	for _, host := range []string{"localhost:9", "[::1]:9", "127.0.0.1"} { // as through a forwarded port
		response, body := call(t, url+"/frame", "{}", "Host", host, "Origin", "http://"+host)
		require.Equal(t, 200, response.StatusCode)
		assert.Zero(t, parse(t, []byte(body)).Tick, "nothing refused has had an effect")
	}
}

func TestTooManyWaitingRequestsAreRefused(t *testing.T) {
	v := paused(t, walkers(nil))
	for range maxWaiting {
		v.jobs <- func() {}
	}
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/frame", strings.NewReader("{}"))
	r.Header.Set("Content-Type", "application/json")
	v.serveFrame(w, r)
	assert.Equal(t, http.StatusServiceUnavailable, w.Code)
}

func TestListenTakesOnlyLoopback(t *testing.T) {
	for _, host := range []string{"0.0.0.0", "::", "192.0.2.1", "other.test", ""} {
		assert.False(t, isLoopback(host), host)
	}
	_, err := Listen("8080")
	assert.ErrorContains(t, err, "write it like")
	l, err := Listen(":0")
	require.NoError(t, err)
	defer l.Close()
	assert.Contains(t, l.Addr().String(), "127.0.0.1:")
}

func TestPlayStartsWithTheFirstPageAndAnIdleFrameIsNotSentTwice(t *testing.T) {
	v, err := New(instance(t, walkers(nil)), nil, Options{Memory: DefaultMemory})
	require.NoError(t, err)
	url := serve(t, v) + "/frame"
	get := func(t require.TestingT, body string) shown {
		_, text := call(t, url, body)
		return parse(t, []byte(text))
	}
	assert.Zero(t, get(t, "{}").Tick)
	require.EventuallyWithT(t, func(t *assert.CollectT) { assert.Greater(t, get(t, "{}").Tick, uint64(3)) }, time.Minute, 10*time.Millisecond)

	// A seek that would take years does not keep the next command waiting.
	assert.True(t, get(t, `{"commands": [{"do": "seek", "value": 1e15}]}`).Seeking)
	f := get(t, `{"commands": [{"do": "pause"}]}`)
	assert.False(t, f.Playing || f.Seeking)
	response, _ := call(t, url, fmt.Sprintf(`{"have": %d}`, f.Serial))
	assert.Equal(t, http.StatusNoContent, response.StatusCode)
}

func TestThePageNeedsNoNetworkAndParsesNoMarkup(t *testing.T) {
	url := serve(t, paused(t, walkers(nil)))
	files, err := fs.ReadDir(page, "page")
	require.NoError(t, err)
	for _, file := range files {
		response, text := call(t, url+"/"+file.Name(), "")
		require.Equal(t, 200, response.StatusCode)
		assert.Regexp(t, `^\w+/`, response.Header.Get("Content-Type"))
		assert.Contains(t, response.Header.Get("Content-Security-Policy"), "default-src 'self'")
		assert.NotRegexp(t, `https?://|innerHTML|outerHTML|insertAdjacentHTML`, strings.ReplaceAll(text, `xmlns="http:`, ""), file.Name())
	}
}

func FuzzRequest(f *testing.F) {
	f.Add(`{"commands": [{"do": "step", "value": -3}, {"do": "speed", "value": 2}], "view": [0, 0, 1e308, -1], "entity": "1v1", "plots": true}`)
	f.Add(`{"commands": [{"do": "seek", "value": 9}, {"do": "play"}], "entity": "1023", "have": 3}`)
	_, replay := record(f, walkers(nil), 30)
	v := replayed(f, walkers(nil), replay, DefaultMemory)
	f.Fuzz(func(t *testing.T, text string) {
		var r request
		if json.Unmarshal([]byte(text), &r) == nil && r.check() == nil {
			_, err := v.answer(&r)
			require.NoError(t, err)
			require.Empty(t, v.line.problems)
		}
	})
}
