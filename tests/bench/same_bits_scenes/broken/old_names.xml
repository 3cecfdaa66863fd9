<scene version="0.5.0">
    <integrator type="path"><integer name="maxDepth" value="-4"/><boolean name="strictNormals" value="true"/></integrator>
    <sensor type="perspective"><film type="ldrfilm"><integer name="cropWidht" value="4"/></film></sensor>
    <shape type="sphere"><bsdf type="roughdielectric"><string name="intIOR" value="glas"/></bsdf></shape>
    <shape type="cube"><bsdf type="plastic"><srgb name="diffuseReflectence" value="#804020"/></bsdf></shape>
</scene>
