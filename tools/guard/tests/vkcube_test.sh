#!/bin/sh
# The guard on a program that is not ours. It needs a display. Usage: vkcube_test.sh FIF_GUARD
# shellcheck source-path=SCRIPTDIR source=expect.sh
. "$(dirname "$0")/expect.sh"

# vkcube has a fence and a present semaphore for each frame, and a UBO for each image. Which bug
# shows depends on whether the driver hands out the images in turn.
expect 0 "no findings" --strict -- vkcube --c 1
expect 3 "in total" -- vkcube --c 10
expect 3 "[present-semaphore-reuse]" --rotate-images -- vkcube --c 10
expect 3 "[present-semaphore-reuse]" --strict --rotate-images --image-counts 4,3 \
    --inject vkQueuePresentKHR:out_of_date@2,vkAcquireNextImageKHR:out_of_date@4 -- vkcube --c 20
expect 3 "Lived through: a suboptimal acquire" --stress -- vkcube --c 20

# It still draws its textured cube, where an empty window has a colour or two.
"$guard" --rotate-images -- vkcube >"$work/output" 2>&1 &
launcher=$!
for _ in $(seq 100); do
    colours=$(import -window root -format %k info:)
    if [ "$colours" -gt 100 ]; then break; fi
    sleep 0.2
done
kill "$launcher"
wait "$launcher"
if [ "$colours" -le 100 ]; then fail "the screen has only $colours colours"; fi
finish
