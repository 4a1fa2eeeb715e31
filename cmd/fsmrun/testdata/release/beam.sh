read -r width height
echo "$width $height" >> calls
awk -v w="$width" -v h="$height" 'BEGIN {
	if (h > 4*w) { print "the mesh is too thin" > "/dev/stderr"; exit 1 }
	printf "%.17g %.17g %.17g\n", 0.1*w*h + 0.02*h*h, 2e5/(w*h*h), 4e5/(w*h*h*h)
}'
