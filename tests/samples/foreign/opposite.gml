Creator "an editor"
graph [ directed 1
  node [ id 7 label "a" ] node [ id 8 label "b" ] node [ id 9 label "c" ] node [ id 10 label "d" ]
  edge [ source 7 target 8 ] edge [ source 9 target 8 ]
  edge [ source 9 target 10 ] edge [ source 10 target 9 ]
]
